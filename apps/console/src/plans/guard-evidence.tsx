import { Shield, ShieldOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PlanEvidence, PlanStatus } from '../api/resources.ts';
import { Bar } from '../design/bars.tsx';
import { Empty } from '../design/loaded.tsx';
import type { Tone } from '../design/notice.tsx';
import { Facts } from '../design/page.tsx';
import { count, rate, share } from '../wording/quantities.ts';
import './plans.css';

const PAUSING_P_VALUE = 0.01;

export function GuardEvidence({ plan }: { plan: PlanStatus }): ReactNode {
  if (plan.evidence) return <Evidence evidence={plan.evidence} isFinal={plan.state === 'stopped'} />;
  if (plan.state === 'suspended') return <Empty icon={Shield} title="It watches again once resumed" />;
  return (
    <Empty icon={ShieldOff} title="Not watching">
      {plan.state === 'waiting'
        ? 'No evidence is reaching it.'
        : "A plan's guard pauses a rollout when too many devices fail."}
    </Empty>
  );
}

function Evidence({ evidence, isFinal }: { evidence: PlanEvidence; isFinal: boolean }): ReactNode {
  const { failures, max_failure_rate, p_value } = evidence;
  const begun = evidence.downloading + evidence.in_trial + evidence.updated + evidence.failed + evidence.silent;
  // On a log scale, each further failure moves the bar about as far as the last.
  const strength = Math.min(1, Math.log(p_value) / Math.log(PAUSING_P_VALUE));
  const tone: Tone = strength === 1 ? 'bad' : failures > max_failure_rate * begun ? 'warn' : 'good';
  return (
    <div className="padded stack">
      {isFinal && <p className="quiet">No longer watching. This is what it saw when it paused the rollout.</p>}
      <p className="headline" data-tone={tone}>
        <strong>{share(failures, begun)}</strong> failed{evidence.slot && ` in ${evidence.slot}`}, against a limit of{' '}
        {rate(max_failure_rate)}
      </p>
      <div className="gauge">
        <Bar shares={[{ name: 'Evidence', value: strength, tone }]} whole={1} />
        <span>Could be chance</span>
        <span>Enough to pause</span>
      </div>
      <Facts
        of={{
          [isFinal ? 'Failures at the pause' : 'Failures']: `${count(failures)} of ${count(begun)} begun`,
          'p-value': `${p_value < 0.0001 ? '< 0.0001' : Number(p_value.toPrecision(2))}, pauses at ${PAUSING_P_VALUE}`,
        }}
      />
    </div>
  );
}
