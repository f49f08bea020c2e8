import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import type { Firmware } from '../api/resources.ts';
import { CommandDialog, Dialog, DialogButton } from '../design/dialog.tsx';
import { Facts } from '../design/page.tsx';
import { CreateRolloutDialog } from '../rollouts/create-rollout.dialog.tsx';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { bytes, counted } from '../wording/quantities.ts';
import { moment } from '../wording/time.tsx';

export function FirmwareActions({ firmware, isUsed }: { firmware: Firmware; isUsed: boolean }): ReactNode {
  const may = useMay();
  const place = { hardware: firmware.hardware, branch: SOME } as const;
  const action = (verb: string, dialog: ReactNode): ReactNode => (
    <DialogButton opens={dialog} look="plain" label={`${verb}: ${nameOf(firmware)}`}>
      {verb}
    </DialogButton>
  );
  return (
    <>
      {may('upload', place) && !isUsed && action('Delete', <DeleteDialog firmware={firmware} />)}
      {may('release', place) && !firmware.pruned_at && action('Roll out', <CreateRolloutDialog firmware={firmware} />)}
      {action('Details', <DetailsDialog firmware={firmware} />)}
    </>
  );
}

function DetailsDialog({ firmware }: { firmware: Firmware }): ReactNode {
  const code = (text: string | undefined): ReactNode => text && <code>{text}</code>;
  return (
    <Dialog title={nameOf(firmware)}>
      <Facts
        of={{
          Uploaded: `${moment(firmware.created_at)} by ${firmware.created_by}`,
          Size: counted(firmware.content_size, 'byte'),
          Epoch: firmware.epoch,
          Sequence: firmware.version_seq,
          'SHA-256': code(firmware.content_sha256),
          MD5: code(firmware.content_md5),
          Manifest: code(firmware.manifest_sha256) ?? 'None',
          'Verified by key': code(firmware.signed_by),
          Image: firmware.pruned_at ? (
            `Pruned ${moment(firmware.pruned_at)}`
          ) : (
            <a href={firmware.download_url} download>
              Download
            </a>
          ),
        }}
      />
    </Dialog>
  );
}

function DeleteDialog({ firmware }: { firmware: Firmware }): ReactNode {
  const { hardware, slot, version, content_size } = firmware;
  return (
    <CommandDialog
      title={`Delete ${nameOf(firmware)}`}
      confirm="Delete firmware"
      isDangerous
      run={() => call('delete', '/v2/firmware/delete', { hardware, slot, version })}
    >
      <p>
        This {firmware.pruned_at ? 'takes it off the list' : `frees ${bytes(content_size)}`} and can't be undone. It
        touches no device: firmware that a rollout uses can't be deleted.
      </p>
    </CommandDialog>
  );
}

function nameOf({ hardware, slot, version }: Firmware): string {
  return `${slot} ${version} for ${hardware}`;
}
