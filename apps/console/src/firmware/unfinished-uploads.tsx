import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { Upload } from '../api/resources.ts';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { Panel } from '../design/page.tsx';
import { Table, type Column } from '../design/table.tsx';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { bytes } from '../wording/quantities.ts';
import { Ago } from '../wording/time.tsx';
import { UploadDialog } from './upload.dialog.tsx';

const COLUMNS: Column<Upload>[] = [
  { name: 'Firmware', kind: 'lead', cell: ({ slot, version }) => <strong>{`${slot} ${version}`}</strong> },
  { name: 'Hardware', cell: ({ hardware }) => hardware },
  { name: 'Received', cell: ({ parts }) => bytes(parts.reduce((sum, part) => sum + part.content_size, 0)) },
  { name: 'Begun', cell: ({ created_at }) => <Ago at={created_at} /> },
  { name: 'Actions', kind: 'actions', cell: (upload) => <Actions upload={upload} /> },
];

export function UnfinishedUploads({ hardware }: { hardware: string | undefined }): ReactNode {
  const uploads = useApi('/v2/firmware/upload/list', { hardware, results: 20 }).data ?? [];
  return (
    uploads.length > 0 && (
      <Panel title="Unfinished uploads">
        <Table rows={uploads} keyOf={({ id }) => id} columns={COLUMNS} />
      </Panel>
    )
  );
}

function Actions({ upload }: { upload: Upload }): ReactNode {
  if (!useMay()('upload', { hardware: upload.hardware, branch: SOME })) return null;
  const discard = (
    <CommandDialog
      title={`Discard the upload of ${upload.slot} ${upload.version}`}
      confirm="Discard upload"
      isDangerous
      run={() => call('delete', '/v2/firmware/upload/delete', { id: upload.id })}
    >
      <p>What {upload.created_by} has sent is deleted. If that upload is still running, it fails.</p>
    </CommandDialog>
  );
  return (
    <>
      <DialogButton opens={discard} look="plain">
        Discard
      </DialogButton>
      <DialogButton opens={<UploadDialog given={upload} />} look="plain">
        Resume
      </DialogButton>
    </>
  );
}
