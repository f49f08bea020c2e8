import { ChevronsUp } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { call } from '../api/client.ts';
import { useDryRun } from '../api/queries.ts';
import type { Rollout } from '../api/resources.ts';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { SelectorField } from '../labels/selector-field.tsx';
import { useSelector } from '../labels/selector.ts';
import { rolloutName } from '../rollouts/scopes.ts';
import { SetNotice } from '../rollouts/sets.tsx';
import { addressOf } from '../shell/address.ts';
import { BranchField, useReleasableBranches } from './branch-field.tsx';
import { ShipmentConsequence } from './shipment-consequence.tsx';
import { StartFields, startQuery, USUAL_START } from './start-fields.tsx';

/** It needs the right to release on another branch, and none on the rollout's own. */
export function PromoteButton({ rollout }: { rollout: Rollout }): ReactNode {
  const branches = useReleasableBranches(rollout.firmware.hardware).filter((branch) => branch !== rollout.branch);
  if (branches.length === 0 || rollout.firmware.pruned_at) return null;
  return (
    <DialogButton opens={<PromoteDialog rollout={rollout} branches={branches} />} icon={ChevronsUp}>
      Promote
    </DialogButton>
  );
}

function PromoteDialog({ rollout, branches }: { rollout: Rollout; branches: string[] }): ReactNode {
  const navigate = useNavigate();
  const [to, setTo] = useState('');
  const [start, setStart] = useState(USUAL_START);
  const selector = useSelector({ hardware: rollout.firmware.hardware, branch: to || undefined }, rollout.only);
  const query = { rollout_id: rollout.id, to, only: selector.only ?? '', ...startQuery(start) };
  const dryRun = useDryRun('/v2/rollout/promote', query, { enabled: to !== '' });
  return (
    <CommandDialog
      title={`Promote ${rolloutName(rollout)}`}
      confirm={to ? `Promote to ${to}` : 'Promote'}
      isReady={dryRun.isSuccess}
      run={() => call('post', '/v2/rollout/promote', query)}
      onDone={({ rollout_ids: [id] }) => id && void navigate(addressOf.rollout(id))}
    >
      <SetNotice rollout={rollout} verb="promotes" />
      <BranchField options={branches} value={to} onChange={setTo} />
      {!rollout.stepping_stone && <SelectorField selector={selector} />}
      <StartFields value={start} onChange={setStart} />
      {to && !selector.fault && <ShipmentConsequence dryRun={dryRun} />}
    </CommandDialog>
  );
}
