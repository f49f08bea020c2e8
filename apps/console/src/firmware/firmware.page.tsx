import { Package, Scissors, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useApi } from '../api/queries.ts';
import { ALL, type Firmware, type Rollout } from '../api/resources.ts';
import { DialogButton } from '../design/dialog.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge } from '../design/notice.tsx';
import { Page, Panel } from '../design/page.tsx';
import { PagedTable, type Column } from '../design/table.tsx';
import { HardwareFilter } from '../hardware/hardware-filter.tsx';
import { NoHardware } from '../hardware/no-hardware.tsx';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { addressOf, useAddress } from '../shell/address.ts';
import { PruneDialog } from '../shipping/prune.dialog.tsx';
import { bytes } from '../wording/quantities.ts';
import { Ago } from '../wording/time.tsx';
import { FirmwareActions } from './firmware-actions.tsx';
import { Signature } from './signature.tsx';
import { UnfinishedUploads } from './unfinished-uploads.tsx';
import { UploadDialog } from './upload.dialog.tsx';

const PAGE = 50;

export function FirmwarePage(): ReactNode {
  const [{ hardware, skip }, change] = useAddress();
  const skipped = Number(skip ?? 0);
  const list = useApi('/v2/firmware/list', { hardware, skip: skipped, results: PAGE + 1 }, { keepPrevious: true });
  const rollouts = useApi('/v2/rollout/list', { hardware }, { everyMs: 15_000 }).data ?? [];
  const known = useApi('/v2/hardware/list', ALL).data;
  const strict = known?.filter(({ manifest_keys }) => manifest_keys.length > 0).map((one) => one.hardware) ?? [];
  const may = useMay();
  const mayUpload = may('upload', { hardware: hardware ?? SOME, branch: SOME });

  if (known?.length === 0) {
    return (
      <Page title="Firmware">
        <NoHardware />
      </Page>
    );
  }
  return (
    <Page
      title="Firmware"
      subtitle="Images that are ready to roll out, newest first."
      actions={
        <>
          <HardwareFilter value={hardware} onChange={(name) => change({ hardware: name, skip: undefined })} />
          {may('upload', { hardware: hardware ?? SOME }) && (
            <DialogButton opens={<PruneDialog given={hardware} />} icon={Scissors}>
              Prune
            </DialogButton>
          )}
          {mayUpload && (
            <DialogButton opens={<UploadDialog given={{ hardware }} />} icon={Upload} look="primary">
              Upload firmware
            </DialogButton>
          )}
        </>
      }
    >
      <UnfinishedUploads hardware={hardware} />
      <Panel>
        <Loaded query={list}>
          {(rows) => (
            <PagedTable
              rows={rows}
              keyOf={({ id }) => id}
              columns={columns(rollouts, strict)}
              size={PAGE}
              cursor={skip}
              cursorAfter={() => String(skipped + PAGE)}
              onTurn={(cursor) => change({ skip: cursor })}
              empty={
                <Empty icon={Package} title="No firmware yet">
                  It is uploaded here, or with <code>pawl upload</code>.
                </Empty>
              }
            />
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}

/** `strict` is the hardware that takes only signed firmware. */
function columns(rollouts: Rollout[], strict: string[]): Column<Firmware>[] {
  const byFirmware = Map.groupBy(rollouts, ({ firmware }) => firmware.id);
  const rolloutsOf = ({ id }: Firmware): Rollout[] => byFirmware.get(id) ?? [];
  return [
    { name: 'Firmware', kind: 'lead', cell: ({ slot, version }) => <strong>{`${slot} ${version}`}</strong> },
    { name: 'Hardware', cell: ({ hardware }) => hardware },
    { name: 'Epoch', cell: ({ epoch }) => epoch },
    { name: 'Size', cell: ({ content_size, pruned_at }) => (pruned_at ? <Badge>Pruned</Badge> : bytes(content_size)) },
    { name: 'Signature', cell: (one) => <Signature firmware={one} isRequired={strict.includes(one.hardware)} /> },
    { name: 'Uploaded', cell: ({ created_at }) => <Ago at={created_at} /> },
    {
      name: 'Rollouts',
      cell: (firmware) =>
        rolloutsOf(firmware).map(({ id, branch }) => (
          <div key={id}>
            <Link to={addressOf.rollout(id)}>{branch}</Link>
          </div>
        )),
    },
    {
      name: 'Actions',
      kind: 'actions',
      cell: (one) => <FirmwareActions firmware={one} isUsed={rolloutsOf(one).length > 0} />,
    },
  ];
}
