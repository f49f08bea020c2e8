import { Cpu } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { Consequence } from '../design/consequence.tsx';
import { CommandDialog } from '../design/dialog.tsx';
import { chosenFrom, SelectField, TextField } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { useBranchNames } from '../hardware/names.ts';
import { SelectorField } from '../labels/selector-field.tsx';
import { useSelector, type Among } from '../labels/selector.ts';
import { useMay } from '../session/session.tsx';
import { legible } from '../wording/legible.ts';
import { devices } from '../wording/quantities.ts';

interface HaltProps extends Among {
  deviceid?: string;
}

/** It starts from the scope that it is given, which can be widened as far as the person's role goes. */
export function HaltDialog({ hardware, deviceid, ...given }: HaltProps): ReactNode {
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
  const selector = useSelector(scope);

  return (
    <CommandDialog
      title={`Halt ${deviceid ? `${legible(deviceid)} of ` : ''}${hardware}`}
      confirm="Halt updates"
      isDangerous
      run={() =>
        call('post', '/v2/rollout/halt', {
          ...scope,
          only: selector.only,
          deviceid,
          reason: reason.trim() || undefined,
        })
      }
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
      {!deviceid && <SelectorField selector={selector} />}
      <TextField
        label="Reason"
        hint="Everyone who finds the halt sees this."
        maxLength={500}
        value={reason}
        onChange={setReason}
      />
      {deviceid && (
        <Notice tone="accent" icon={Cpu}>
          This holds <strong>1 device</strong> on what it runs, whatever its rollouts say, until the halt is released.
        </Notice>
      )}
      {!deviceid && !selector.fault && (
        <Consequence query={selector.matching}>
          {(count) => (
            <>
              This holds <strong>{devices(count.devices, count.estimated)}</strong> on what they run, whatever their
              rollouts say, until the halt is released.
            </>
          )}
        </Consequence>
      )}
    </CommandDialog>
  );
}
