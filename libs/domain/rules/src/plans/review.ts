import type { PawlEvent } from '@pawl/events';
import type { Evidence, EvidenceRequest } from '../funnel/funnel.ts';
import type { HaltScope } from '../halts/halts.ts';
import { Refusal } from '../refusal.ts';
import { expandRollout, pauseRollout } from '../rollouts/rollouts.ts';
import { successorOf, type Rollout, type RolloutStep } from '../rollouts/scope.ts';
import { couldTrialsCondemn, isAboveLimit, weigh } from './guard.ts';
import { evidenceObstacle, haltObstacle, hoursObstacle, startObstacle, verdictObstacle } from './obstacles.ts';
import type { Plan, PlannedRollout, PlanSettings, StepEvidence } from './plan.ts';
import { describeRate } from './quantities.ts';

export const PLAN_STATES = ['none', 'waiting', 'suspended', 'stopped', 'done', 'cancelled'] as const;

export interface Circumstances {
  now: number;
  /** Those in force on the rollout's hardware. */
  halts: HaltScope[];
  /** The answer to `evidenceNeeded`, if one came. */
  evidence?: Evidence;
  /** Why its firmware may go no further, if the hardware requires a manifest that it lacks. */
  unsigned?: Refusal;
  /** Why it can't start, if it lacks an approval. */
  unapproved?: Refusal;
}

/** Where a plan stands and what it does now. They come from one function, so a status can't contradict the planner. */
export interface Review {
  state: (typeof PLAN_STATES)[number];
  detail: string;
  evidence?: StepEvidence;
  events?: PawlEvent[];
  /** Once it is done: whether the devices of its last step have had their say. */
  isSettled?: boolean;
}

/** A rollout at 0% has reached nobody. The fleet service is asked only so that no plan begins unguarded. */
const BEFORE_FIRST_STEP: Evidence = {
  ...{ eligible: 0, offered: 0, downloading: 0, in_trial: 0, updated: 0, failed: 0, silent: 0 },
  ...{ percent: 0, live: false, heard_ms: 0 },
};

export function evidenceNeeded({ rollout, plan, isFinished, soakBegan }: PlannedRollout): EvidenceRequest | undefined {
  if (plan?.stage !== 'open' || isFinished) return undefined;
  if (rollout.status !== 'active' && rollout.percent > 0) return undefined;
  const { silence_ms, soak_ms } = plan.settings;
  return { rollout_id: rollout.id, silence_ms, soak_ms, since: soakBegan };
}

export function reviewPlan(planned: PlannedRollout, circumstances: Circumstances): Review {
  const { scope, rollout, plan, isFinished } = planned;
  if (!plan) return { state: 'none', detail: `Rollout ${rollout.id} has no plan.` };
  if (plan.stage !== 'open') return ended(plan, rollout);

  const successor = successorOf(scope, rollout);
  if (successor && isFinished) {
    const state = nextStep(plan.settings, rollout) ? 'cancelled' : 'done';
    return { state, detail: `Rollout ${successor.id} superseded it at ${rollout.percent}%.`, isSettled: true };
  }
  if (rollout.percent === 0)
    return proceed(planned, plan.settings, { ...circumstances, evidence: circumstances.evidence && BEFORE_FIRST_STEP });
  if (rollout.status === 'inactive') {
    const way = successor ? 'resumes' : 'resumes or expands';
    return { state: 'suspended', detail: `It is paused at ${rollout.percent}% until a person ${way} it.` };
  }
  return proceed(planned, plan.settings, circumstances);
}

/** The guard comes first, and heeds no hour, halt or soak. */
function proceed(planned: PlannedRollout, settings: PlanSettings, circumstances: Circumstances): Review {
  const { now, halts, evidence, unsigned, unapproved } = circumstances;
  const { scope, rollout } = planned;
  const weighed = evidence && {
    ...weigh(evidence, settings.max_failure_rate, rollout.set?.length),
    ...(rollout.set && { slot: rollout.slot }),
  };
  const waiting = (detail: string, steps: RolloutStep[] = []): Review => ({
    state: 'waiting',
    detail,
    evidence: weighed,
    events: withEvidence(steps, weighed),
  });

  if (weighed && isAboveLimit(weighed)) {
    return waiting(`The guard is about to pause it: ${describeFailures(weighed)}.`, pauseRollout(scope, rollout.id));
  }

  const percent = nextStep(settings, rollout);
  if (!percent) {
    const detail = `It has reached ${rollout.percent}%, and the guard ${describeWatch(evidence)}.${blindSpot(evidence)}`;
    return { state: 'done', detail, evidence: weighed, isSettled: isSettled(planned, settings, circumstances) };
  }
  if (unapproved) return waiting(`The step to ${percent}% waits: ${unapproved.message}`);

  const obstacle =
    haltObstacle(halts, rollout) ??
    startObstacle(settings, now) ??
    evidenceObstacle(settings, rollout.percent, evidence) ??
    hoursObstacle(settings, now);
  if (obstacle) return waiting(`The step to ${percent}% waits for ${obstacle}.${blindSpot(evidence)}`);

  try {
    if (unsigned) throw unsigned;
    return waiting(`The step to ${percent}% is due.`, expandRollout(scope, rollout.id, percent));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return waiting(`The step to ${percent}% waits: ${error.message}`);
  }
}

export function withEvidence(steps: RolloutStep[], evidence: StepEvidence | undefined): PawlEvent[] {
  return steps.map((step) => ({ ...step, data: { ...step.data, evidence } }) as PawlEvent);
}

/** The last step is taken before any device has tried it, so "done" alone says little of the firmware. */
function isSettled(
  { rollout, soakBegan }: PlannedRollout,
  settings: PlanSettings,
  { evidence, now }: Circumstances,
): boolean {
  if (evidence?.percent !== rollout.percent) return false;
  if (!verdictObstacle(settings, evidence)) return true;
  return now - soakBegan >= settings.soak_ms && !couldTrialsCondemn(evidence, settings.max_failure_rate);
}

function describeWatch(evidence?: Evidence): string {
  if (!evidence) return 'is blind, since the fleet service gives no evidence';
  return evidence.live ? 'watches for as long as any device can be offered it' : 'has no live telemetry to watch';
}

/** A firewall that passes polls and stops reports makes bad firmware look as if nobody had tried it. */
function blindSpot({ offered, unreported = 0 }: Evidence = BEFORE_FIRST_STEP): string {
  if (unreported * 2 <= offered) return '';
  return (
    ` ${unreported} of the ${offered} devices that were offered it poll but don't report, so the guard can't see ` +
    'them fail. If they run the agent, check that their POST requests reach the Updater API.'
  );
}

export function nextStep({ steps }: PlanSettings, { percent }: Rollout): number | undefined {
  return steps.find((step) => step > percent);
}

function ended(plan: Exclude<Plan, { stage: 'open' }>, rollout: Rollout): Review {
  const since = rollout.status === 'active' ? `; it is active at ${rollout.percent}% with no guard` : '';
  if (plan.stage === 'stopped') {
    const detail = `The guard paused it at ${plan.percent}%: ${describeFailures(plan.evidence)}${since}.`;
    return { state: 'stopped', detail, evidence: plan.evidence };
  }
  const cause = plan.reason === 'paused' ? 'paused it before its first step' : 'cancelled its plan';
  return { state: 'cancelled', detail: `A person ${cause}${since}.` };
}

export function describeFailures(evidence: StepEvidence): string {
  const { downloading, in_trial, updated, failed, silent, failures, max_failure_rate, slot } = evidence;
  const begun = downloading + in_trial + updated + failed + silent;
  const how = failures > failed ? 'failed or fell silent' : 'failed';
  return `${failures} of ${begun} devices ${how}${slot ? ` in ${slot}` : ''}, against a limit of ${describeRate(max_failure_rate)}`;
}
