import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { Consequence } from '../design/consequence.tsx';
import { CommandDialog } from '../design/dialog.tsx';
import { chosenFrom, SelectField, TextField } from '../design/fields.tsx';
import { useBranchNames } from '../hardware/names.ts';
import { useMay } from '../session/session.tsx';
import { devices } from '../wording/quantities.ts';

/** It starts from the scope that it is given, which can be widened as far as the person's role goes. */
export function HaltDialog({ hardware, ...given }: { hardware: string; slot?: string; branch?: string }): ReactNode {
  const may = useMay();
  const [slot, setSlot] = useState(given.slot ?? '');
  const [choice, setChoice] = useState(given.branch ?? '');
  const [reason, setReason] = useState('');

  const versions = useApi('/v2/fleet/versions', { hardware }).data ?? [];
  const slots = new Set([given.slot, ...versions.map((count) => count.slot)].filter((name) => name !== undefined));
  const branches = useBranchNames().filter((name) => may('release', { hardware, branch: name }));
  const mayHaltAll = may('release', { hardware });
  const branch = choice || (mayHaltAll ? '' : chosenFrom(branches, undefined));
  const scope = { hardware, slot: slot || undefined, branch: branch || undefined };
  const held = useApi('/v2/fleet/count', scope);

  return (
    <CommandDialog
      title={`Halt ${hardware}`}
      confirm="Halt updates"
      isDangerous
      run={() => call('post', '/v2/rollout/halt', { ...scope, reason: reason.trim() || undefined })}
    >
      <div className="field-pair">
        <SelectField label="Slot" blank="Every slot" options={[...slots]} value={slot} onChange={setSlot} />
        <SelectField
          label="Branch"
          blank={mayHaltAll ? 'Every branch' : undefined}
          options={branches}
          value={branch}
          onChange={setChoice}
        />
      </div>
      <TextField
        label="Reason"
        hint="Everyone who finds the halt sees this."
        maxLength={500}
        value={reason}
        onChange={setReason}
      />
      <Consequence query={held}>
        {(count) => (
          <>
            This holds <strong>{devices(count.devices, count.estimated)}</strong> on what they run, whatever their
            rollouts say, until the halt is released.
          </>
        )}
      </Consequence>
    </CommandDialog>
  );
}
