import { Lock, LockOpen } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { Protection } from '../api/resources.ts';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { SelectField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Notice } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { Table, type Column } from '../design/table.tsx';
import { useBranchNames, useHardwareNames } from '../hardware/names.ts';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { Ago } from '../wording/time.tsx';
import { BranchField } from './branch-field.tsx';

export function ProtectionsPanel({ hardware }: { hardware: string | undefined }): ReactNode {
  const protections = useApi('/v2/branch/protections', { hardware });
  const may = useMay();
  const mayProtect = may('administer', { hardware: hardware ?? SOME, branch: SOME });
  if (!mayProtect && !protections.data?.length) return null;

  const columns: Column<Protection>[] = [
    { name: 'Branch', kind: 'lead', cell: ({ branch }) => <strong>{branch}</strong> },
    { name: 'Hardware', cell: (one) => one.hardware ?? 'All hardware' },
    { name: 'Protected', cell: ({ created_at }) => <Ago at={created_at} /> },
    { name: 'By', cell: ({ created_by }) => created_by },
    {
      name: 'Actions',
      kind: 'actions',
      cell: (one) =>
        may('administer', one) && (
          <DialogButton opens={<UnprotectDialog protection={one} />} look="plain" label={`Unprotect: ${nameOf(one)}`}>
            Unprotect
          </DialogButton>
        ),
    },
  ];
  const protect = mayProtect && (
    <DialogButton opens={<ProtectDialog given={hardware} />} icon={Lock} look="plain">
      Protect a branch
    </DialogButton>
  );
  return (
    <Panel title="Protected branches" aside={protect}>
      <Loaded query={protections}>
        {(rows) =>
          rows.length > 0 ? (
            <Table rows={rows} keyOf={nameOf} columns={columns} />
          ) : (
            <Empty icon={LockOpen} title="No branch is protected">
              On a protected branch, a rollout starts only once a second person approves it.
            </Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}

function ProtectDialog({ given = '' }: { given: string | undefined }): ReactNode {
  const [branch, setBranch] = useState('');
  const [hardware, setHardware] = useState(given);
  return (
    <CommandDialog
      title="Protect a branch"
      confirm="Protect branch"
      isReady={branch !== ''}
      run={() => call('post', '/v2/branch/protect', { branch, hardware: hardware || undefined })}
    >
      <div className="field-pair">
        <BranchField options={useBranchNames()} value={branch} onChange={setBranch} />
        <SelectField
          label="Hardware"
          blank="All hardware"
          options={useHardwareNames()}
          value={hardware}
          onChange={setHardware}
        />
      </div>
      <p>
        A rollout there can't start until a releaser other than its creator approves it. Those that have started go on,
        and a pause or a halt never waits.
      </p>
    </CommandDialog>
  );
}

function UnprotectDialog({ protection }: { protection: Protection }): ReactNode {
  const { branch, hardware } = protection;
  const others = useApi('/v2/branch/protections', { branch }).data?.filter((one) => one.hardware !== hardware) ?? [];
  const narrower = others.flatMap((one) => one.hardware ?? []);
  return (
    <CommandDialog
      title={`Unprotect ${nameOf(protection)}`}
      confirm="Unprotect branch"
      isDangerous
      run={() => call('post', '/v2/branch/unprotect', { branch, hardware })}
    >
      <p>One releaser can then start a rollout there alone, and a plan that waits for approval goes ahead.</p>
      {!hardware && narrower.length > 0 && (
        <Notice tone="warn">This also lifts its protection for {narrower.join(', ')}.</Notice>
      )}
      {others.length > narrower.length && <Notice>It is also protected for all hardware, and that stays.</Notice>}
    </CommandDialog>
  );
}

function nameOf({ branch, hardware }: Protection): string {
  return `${branch} for ${hardware ?? 'all hardware'}`;
}
