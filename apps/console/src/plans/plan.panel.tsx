import type { UseQueryResult } from '@tanstack/react-query';
import { ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import type { PlanSettings, PlanStatus, Rollout } from '../api/resources.ts';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge, type Tone } from '../design/notice.tsx';
import { Facts, Panel } from '../design/page.tsx';
import { isStoppedByGuard, rolloutName } from '../rollouts/scopes.ts';
import { SetNotice } from '../rollouts/sets.tsx';
import { useMay } from '../session/session.tsx';
import { duration } from '../wording/quantities.ts';
import { moment } from '../wording/time.tsx';
import { isOpen } from './plans.ts';
import './plans.css';

const STATES: Record<PlanStatus['state'], { name: string; tone: Tone }> = {
  none: { name: 'None', tone: 'neutral' },
  waiting: { name: 'Running', tone: 'accent' },
  suspended: { name: 'Suspended', tone: 'warn' },
  stopped: { name: 'Stopped', tone: 'bad' },
  done: { name: 'Done', tone: 'good' },
  cancelled: { name: 'Cancelled', tone: 'neutral' },
};

export function PlanPanel(props: {
  rollout: Rollout;
  plan: UseQueryResult<PlanStatus>;
  isOffered: boolean;
}): ReactNode {
  const { rollout, plan, isOffered } = props;
  const mayChange = useMay()('release', { hardware: rollout.firmware.hardware, branch: rollout.branch });
  const state = plan.data?.settings && STATES[plan.data.state];
  const aside = (
    <>
      {mayChange && isOffered && isOpen(plan.data) && (
        <DialogButton opens={<EndPlanDialog rollout={rollout} />} look="plain">
          End plan
        </DialogButton>
      )}
      {state && <Badge tone={state.tone}>{state.name}</Badge>}
    </>
  );
  return (
    <Panel title="Plan" aside={aside}>
      <Loaded query={plan}>
        {(status) =>
          status.settings ? (
            <Progress plan={status} settings={status.settings} rollout={rollout} />
          ) : (
            <Empty icon={ListChecks} title="No plan">
              A plan expands a rollout step by step.
            </Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}

function Progress({
  plan,
  settings,
  rollout,
}: {
  plan: PlanStatus;
  settings: PlanSettings;
  rollout: Rollout;
}): ReactNode {
  const { steps, soak_ms, silence_ms, start_at, hours, timezone } = settings;
  const { percent } = rollout;
  const present = steps.findLast((step) => step <= percent);
  const toneOf = (step: number): Tone | undefined => {
    if (step > percent) return undefined;
    return step === present ? STATES[plan.state].tone : 'good';
  };
  return (
    <div className="padded stack">
      <ol className="steps" aria-label="Steps">
        {steps.map((step) => (
          <li key={step} data-tone={toneOf(step)} aria-current={step === present ? 'step' : undefined}>
            {step}%
          </li>
        ))}
      </ol>
      {!(plan.state === 'stopped' && isStoppedByGuard(rollout)) && <p>{plan.detail}</p>}
      <Facts
        of={{
          'Each step soaks': duration(soak_ms),
          'Silent after': duration(silence_ms),
          Starts: start_at === undefined ? undefined : moment(start_at),
          Hours: hours ? `${hours}, ${timezone}` : 'Any',
        }}
      />
    </div>
  );
}

function EndPlanDialog({ rollout }: { rollout: Rollout }): ReactNode {
  return (
    <CommandDialog
      title={`End the plan of ${rolloutName(rollout)}`}
      confirm="End plan and guard"
      isDangerous
      run={() => call('delete', '/v2/rollout/cancel_plan', { rollout_id: rollout.id })}
    >
      <SetNotice rollout={rollout} verb="ends the plan of" />
      <p>This touches no device. The rollout stays as it is, and nothing will pause it if devices fail.</p>
    </CommandDialog>
  );
}
