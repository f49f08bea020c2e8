import { ShieldAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { PlanEvidence, PlanStatus, Rollout } from '../api/resources.ts';
import { Consequence } from '../design/consequence.tsx';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { Notice } from '../design/notice.tsx';
import { rolloutName } from '../rollouts/scopes.ts';
import { SetNotice } from '../rollouts/sets.tsx';
import { requireNoNewPause } from '../rollouts/step.dialogs.tsx';
import { useMay } from '../session/session.tsx';
import { count, devices } from '../wording/quantities.ts';
import { reasonForStop, STAYS_GUARDED } from './plans.ts';

type Slice = NonNullable<PlanEvidence['slice']>;

interface StopProps {
  rollout: Rollout;
  plan: PlanStatus | undefined;
  isResumable: boolean;
}

export function StopNotice({ rollout, plan, isResumable }: StopProps): ReactNode {
  const mayRelease = useMay()('release', { hardware: rollout.firmware.hardware, branch: rollout.branch });
  const evidence = plan?.state === 'stopped' ? plan.evidence : undefined;
  const goOn = evidence?.slice && mayRelease && isResumable && (
    <DialogButton opens={<GoOnDialog rollout={rollout} slice={evidence.slice} slot={evidence.slot} />} look="primary">
      Halt these, resume the rest
    </DialogButton>
  );
  return (
    <Notice tone="bad" icon={ShieldAlert} title="This rollout stopped itself" action={goOn}>
      {reasonForStop(rollout, plan)} No more devices are offered it, and a fix will go to the same devices first.
    </Notice>
  );
}

/** A device gets a set whole or not at all, so it is enough to halt the slot that failed. */
function GoOnDialog({ rollout, slice, slot }: { rollout: Rollout; slice: Slice; slot?: string }): ReactNode {
  const { id: rollout_id, branch, firmware, percent } = rollout;
  const scope = { hardware: firmware.hardware, slot: slot ?? firmware.slot, branch, only: slice.selector };
  const held = useApi('/v2/fleet/count', scope);
  const run = async (): Promise<Rollout> => {
    // The halt comes first, so that no device of the slice is offered it in between. A repeat of it does nothing.
    await call('post', '/v2/rollout/halt', { ...scope, reason: `The guard stopped rollout ${rollout_id} for them` });
    try {
      await requireNoNewPause(rollout);
      return await call('post', '/v2/rollout/resume', { rollout_id });
    } catch (cause) {
      throw new Error(`They are halted, but the resume has not gone through. ${(cause as Error).message}`, { cause });
    }
  };
  return (
    <CommandDialog
      title={`Halt ${slice.selector}, and resume ${rolloutName(rollout)}`}
      confirm={`Halt and resume at ${percent}%`}
      run={run}
    >
      <SetNotice rollout={rollout} verb="resumes" />
      <p>
        Of those with <code>{slice.selector}</code>, {count(slice.failures)} of {count(slice.devices)} failed. Of the
        others, {count(slice.other_failures)} of {count(slice.other_devices)} did.
      </p>
      <Consequence query={held}>
        {(matching) => (
          <>
            This holds <strong>{devices(matching.devices, matching.estimated)}</strong> on what they run, and the rest
            go on. The halt holds back a fix too, so release it once that is rolling out.
          </>
        )}
      </Consequence>
      <p className="quiet">{STAYS_GUARDED}</p>
    </CommandDialog>
  );
}
