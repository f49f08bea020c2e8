import type { UseQueryResult } from '@tanstack/react-query';
import { ShieldAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { OFTEN, useApi } from '../api/queries.ts';
import type { Impact, Rollout } from '../api/resources.ts';
import { Consequence, isCounted } from '../design/consequence.tsx';
import { CommandDialog } from '../design/dialog.tsx';
import { TextField } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { isOpen, reasonForStop, STAYS_GUARDED } from '../plans/plans.ts';
import { legible } from '../wording/legible.ts';
import { bytes, count, devices } from '../wording/quantities.ts';
import { isStoppedByGuard, rolloutName } from './scopes.ts';
import { SetNotice } from './sets.tsx';

const USUAL_STEPS = [1, 10, 50, 100];

export function ExpandDialog({ rollout }: { rollout: Rollout }): ReactNode {
  const [text, setText] = useState(String(USUAL_STEPS.find((step) => step > rollout.percent)));
  const step = { rollout_id: rollout.id, percent: Number(text) };
  const impact = useApi('/v2/fleet/impact', step);
  return (
    <CommandDialog
      title={`Expand ${rolloutName(rollout)}`}
      confirm={`Expand to ${step.percent}%`}
      isReady={isCounted(impact)}
      run={() => requireNoNewPause(rollout).then(() => call('post', '/v2/rollout/expand', step))}
    >
      <SetNotice rollout={rollout} verb="expands" />
      <TextField
        label="Percent"
        hint={`It is at ${rollout.percent}% of ${rollout.branch} now. A percent can never be lowered.`}
        type="number"
        required
        min={Math.max(rollout.percent, 1)}
        max={100}
        value={text}
        onChange={setText}
      />
      <StepImpact impact={impact} />
      <PauseWarning rollout={rollout} saysResumes />
    </CommandDialog>
  );
}

export function ResumeDialog({ rollout }: { rollout: Rollout }): ReactNode {
  const { id: rollout_id, percent } = rollout;
  const impact = useApi('/v2/fleet/impact', { rollout_id, percent });
  return (
    <CommandDialog
      title={`Resume ${rolloutName(rollout)}`}
      confirm={`Resume at ${percent}%`}
      isReady={isCounted(impact)}
      run={() => requireNoNewPause(rollout).then(() => call('post', '/v2/rollout/resume', { rollout_id }))}
    >
      <SetNotice rollout={rollout} verb="resumes" />
      <StepImpact impact={impact} />
      <PauseWarning rollout={rollout} />
    </CommandDialog>
  );
}

export function PauseDialog({ rollout }: { rollout: Rollout }): ReactNode {
  const query = { rollout_id: rollout.id };
  const funnel = useApi('/v2/fleet/rollout', query, OFTEN);
  return (
    <CommandDialog
      title={`Pause ${rolloutName(rollout)}`}
      confirm="Pause rollout"
      run={() => call('post', '/v2/rollout/pause', query)}
    >
      <SetNotice rollout={rollout} verb="pauses" />
      <Consequence query={funnel}>
        {({ eligible, in_trial, updated, failed, silent, estimated }) => (
          <>
            This holds back <strong>{devices(eligible - in_trial - updated - failed - silent, estimated)}</strong> still
            to install it. Those that have it ({count(updated + in_trial)}) keep it.
          </>
        )}
      </Consequence>
      <p className="quiet">It stays at {rollout.percent}%, and you can resume it at any time.</p>
    </CommandDialog>
  );
}

function StepImpact({ impact }: { impact: UseQueryResult<Impact> }): ReactNode {
  return (
    <>
      <Consequence query={impact}>
        {(step) => (
          <>
            This sends firmware to <strong>{devices(step.devices, step.estimated)}</strong> of the{' '}
            {count(step.known_devices)} known, {bytes(step.bytes)} in all.
          </>
        )}
      </Consequence>
      {impact.data?.warning && <Notice tone="warn">{legible(impact.data.warning)}</Notice>}
    </>
  );
}

/** A step ends a pause, so it must not follow one that came after its dialog opened with `seen`. */
export async function requireNoNewPause(seen: Rollout): Promise<void> {
  const [now] = await call('get', '/v2/rollout/list', { rollout_id: seen.id });
  if (!now || !isPaused(now) || (isPaused(seen) && now.created_at === seen.created_at)) return;
  const author = isStoppedByGuard(now) ? 'the guard' : now.created_by;
  throw new Error(`It was paused meanwhile, by ${author}. Cancel, and see why before you go on.`);
}

function isPaused({ status, percent }: Rollout): boolean {
  return status === 'inactive' && percent > 0;
}

function PauseWarning({ rollout, saysResumes }: { rollout: Rollout; saysResumes?: boolean }): ReactNode {
  const plan = useApi('/v2/rollout/plan_status', { rollout_id: rollout.id }, OFTEN).data;
  if (!isPaused(rollout)) return null;
  const guarded = plan?.state === 'stopped' && STAYS_GUARDED;
  if (isStoppedByGuard(rollout) && !isOpen(plan)) {
    return (
      <Notice tone="bad" icon={ShieldAlert} title="This overrules the guard">
        {reasonForStop(rollout, plan)} {guarded}
      </Notice>
    );
  }
  if (plan?.state === 'stopped') return <Notice tone="warn">It is paused, and this resumes it. {guarded}</Notice>;
  return saysResumes && <Notice tone="warn">It is paused, and this resumes it.</Notice>;
}
