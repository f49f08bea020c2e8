import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { PlanSettings, Rollout } from '../api/resources.ts';
import { Consequence } from '../design/consequence.tsx';
import { CommandDialog, Dialog } from '../design/dialog.tsx';
import { Loaded } from '../design/loaded.tsx';
import { Notice } from '../design/notice.tsx';
import { rolloutName, waitsToStart } from '../rollouts/scopes.ts';
import { SetNotice } from '../rollouts/sets.tsx';
import { bytes, devices } from '../wording/quantities.ts';
import { draftOf, PlanFields, planQuery, stepsOf } from './plan-fields.tsx';

/** A new plan replaces the old one, so the form starts from the old one's settings. */
export function PlanDialog({ rollout }: { rollout: Rollout }): ReactNode {
  const plan = useApi('/v2/rollout/plan_status', { rollout_id: rollout.id });
  if (plan.data) return <PlanForm rollout={rollout} initial={plan.data.settings} />;
  return (
    <Dialog title={`Plan ${rolloutName(rollout)}`}>
      <Loaded query={plan}>{() => null}</Loaded>
    </Dialog>
  );
}

function PlanForm({ rollout, initial }: { rollout: Rollout; initial?: PlanSettings }): ReactNode {
  const [draft, setDraft] = useState(() => draftOf(initial));
  return (
    <CommandDialog
      title={`Plan ${rolloutName(rollout)}`}
      confirm="Start plan"
      run={() => call('post', '/v2/rollout/plan', { rollout_id: rollout.id, ...planQuery(draft) })}
    >
      <SetNotice rollout={rollout} verb="plans" />
      <PlanFields value={draft} onChange={setDraft} />
      <PlanImpact
        rollout={rollout}
        ahead={stepsOf(draft)
          .map(Number)
          .filter((step) => step > rollout.percent && step <= 100)}
      />
      {waitsToStart(rollout) && <Notice tone="warn">The plan waits until a second person approves the rollout.</Notice>}
      {rollout.status === 'inactive' && rollout.percent > 0 && (
        <Notice tone="warn">The rollout is paused, and the plan waits until you resume it.</Notice>
      )}
    </CommandDialog>
  );
}

function PlanImpact({ rollout, ahead }: { rollout: Rollout; ahead: number[] }): ReactNode {
  const [next = 100, last = next] = [ahead[0], ahead.at(-1)];
  const asking = { enabled: ahead.length > 0 };
  const first = useApi('/v2/fleet/impact', { rollout_id: rollout.id, percent: next }, asking);
  const whole = useApi('/v2/fleet/impact', { rollout_id: rollout.id, percent: last }, asking);
  if (ahead.length === 0) return <Notice>No step is above {rollout.percent}%, so the plan would only guard.</Notice>;
  // A plan may be set while the rules refuse its step: it takes the step once they allow it.
  if (first.error)
    return (
      <Notice tone="warn">
        The step to {next}% would have to wait. {first.error.message}
      </Notice>
    );
  return (
    <Consequence query={whole}>
      {(all) => (
        <>
          By {last}% this sends firmware to <strong>{devices(all.devices, all.estimated)}</strong>, {bytes(all.bytes)}{' '}
          in all.{' '}
          {next < last && first.data && `The step to ${next}% reaches ${devices(first.data.devices, all.estimated)}.`}
        </>
      )}
    </Consequence>
  );
}
