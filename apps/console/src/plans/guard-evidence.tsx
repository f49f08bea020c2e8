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

const SIGNS: Record<NonNullable<PlanEvidence['late_fault']>['sign'], string> = {
  silent: 'fell silent',
  unhealthy: 'turned unhealthy',
  crashed: 'rebooted unplanned',
};

interface Finding {
  failures: number;
  among: number;
  verb: string;
  facts: Record<string, string | undefined>;
}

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
  const { max_failure_rate, p_value, slice, late_fault: late } = evidence;
  const { failures, among, verb, facts } = findingOf(evidence, isFinal);
  // On a log scale, each further failure moves the bar about as far as the last.
  const strength = Math.min(1, Math.log(p_value) / Math.log(PAUSING_P_VALUE));
  const tone: Tone = strength === 1 ? 'bad' : failures > max_failure_rate * among ? 'warn' : 'good';
  return (
    <div className="padded stack">
      {isFinal && <p className="quiet">No longer watching. This is what it saw when it paused the rollout.</p>}
      <p className="headline" data-tone={tone}>
        <strong>{share(failures, among)}</strong> {verb}
        {evidence.slot && ` in ${evidence.slot}`}, against{' '}
        {late
          ? `${share(late.unreached_troubled, late.unreached)} of the rest`
          : `a limit of ${rate(max_failure_rate)}`}
      </p>
      <div className="gauge">
        <Bar shares={[{ name: 'Evidence', value: strength, tone }]} whole={1} />
        <span>Could be chance</span>
        <span>Enough to pause</span>
      </div>
      <Facts
        of={{
          Slice: slice && <code>{slice.selector}</code>,
          ...facts,
          'p-value': `${p_value < 0.0001 ? '< 0.0001' : Number(p_value.toPrecision(2))}, pauses at ${PAUSING_P_VALUE}`,
        }}
      />
    </div>
  );
}

/** The devices that the guard's verdict rests on: those with a late fault, a slice, or all that have begun. */
function findingOf(evidence: PlanEvidence, isFinal: boolean): Finding {
  const { downloading, in_trial, updated, failed, silent, failures, set_aside = 0, slice, late_fault: late } = evidence;
  const outOf = (part: number, whole: number): string => `${count(part)} of ${count(whole)}`;
  if (late) {
    const facts = {
      'Of those that it reached': outOf(late.reached_troubled, late.reached),
      'Of the rest': outOf(late.unreached_troubled, late.unreached),
    };
    return {
      failures: late.reached_troubled,
      among: late.reached,
      verb: `${SIGNS[late.sign]} after accepting it`,
      facts,
    };
  }
  if (slice) {
    const facts = {
      'Failures in it': outOf(slice.failures, slice.devices),
      'Failures in the rest': outOf(slice.other_failures, slice.other_devices),
    };
    return { failures: slice.failures, among: slice.devices, verb: 'of one slice failed', facts };
  }
  const among = downloading + in_trial + updated + failed + silent - set_aside;
  const facts = {
    [isFinal ? 'Failures at the pause' : 'Failures']: `${outOf(failures, among)} begun`,
    'Set aside at the resume': set_aside > 0 ? count(set_aside) : undefined,
  };
  return { failures, among, verb: 'failed', facts };
}
