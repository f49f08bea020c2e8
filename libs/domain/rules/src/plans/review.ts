import type { PawlEvent } from '@pawl/events';
import type { Evidence, EvidenceRequest } from '../funnel/funnel.ts';
import type { HaltScope } from '../halts/halts.ts';
import { Refusal } from '../refusal.ts';
import { expandRollout, pauseRollout } from '../rollouts/rollouts.ts';
import { successorOf, type Rollout, type RolloutStep } from '../rollouts/scope.ts';
import { commandsToGoOn, describeFailures } from './alarm.ts';
import { couldTrialsCondemn, isAboveLimit, weigh } from './guard.ts';
import { evidenceObstacle, haltObstacle, hoursObstacle, startObstacle, verdictObstacle } from './obstacles.ts';
import type { Plan, PlannedRollout, PlanSettings, StepEvidence } from './plan.ts';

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
  /** While it is stopped for a slice: how to let the rest go on. */
  commands?: string[];
}

/** A rollout at 0% has reached nobody. The fleet service is asked only so that no plan begins unguarded. */
const BEFORE_FIRST_STEP: Evidence = {
  ...{ eligible: 0, offered: 0, downloading: 0, in_trial: 0, updated: 0, failed: 0, silent: 0 },
  ...{ percent: 0, live: false, heard_ms: 0 },
};

export function evidenceNeeded(planned: PlannedRollout): EvidenceRequest | undefined {
  const { rollout, plan, isFinished, soakBegan } = planned;
  if (plan?.stage !== 'open' || isFinished) return undefined;
  if (rollout.status !== 'active' && rollout.percent > 0) return undefined;
  const { silence_ms, soak_ms } = plan.settings;
  const reopened = plan.baseline && { at: plan.baseline.at, slices: plan.baseline.slices };
  return {
    rollout_id: rollout.id,
    silence_ms,
    soak_ms,
    since: soakBegan,
    watch_since: watchedSince(planned),
    reopened,
  };
}

/** At 100% nobody is left to compare with, and under a later rollout nobody knows whose fault a trouble is. */
export function watchedSince({ scope, rollout, watchBegan }: PlannedRollout): number | undefined {
  return rollout.percent === 100 || successorOf(scope, rollout) ? undefined : watchBegan;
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
  if (rollout.percent === 0) {
    const { evidence } = circumstances;
    const nothingYet = evidence && { ...BEFORE_FIRST_STEP, next_bucket: evidence.next_bucket };
    return proceed(planned, plan, { ...circumstances, evidence: nothingYet });
  }
  if (rollout.status === 'inactive') {
    const way = successor ? 'resumes' : 'resumes or expands';
    return { state: 'suspended', detail: `It is paused at ${rollout.percent}% until a person ${way} it.` };
  }
  return proceed(planned, plan, circumstances);
}

/** The guard comes first, and heeds no hour, halt or soak. */
function proceed(planned: PlannedRollout, plan: Plan, circumstances: Circumstances): Review {
  const { now, halts, evidence, unsigned, unapproved } = circumstances;
  const { scope, rollout } = planned;
  const weighed = evidence && weighFor(rollout, plan, evidence);
  const waiting = (detail: string, steps: RolloutStep[] = []): Review => ({
    state: 'waiting',
    detail,
    evidence: weighed,
    events: withEvidence(steps, weighed),
  });

  if (weighed && isAboveLimit(weighed)) {
    return waiting(`The guard is about to pause it: ${describeFailures(weighed)}.`, pauseRollout(scope, rollout.id));
  }

  const { settings } = plan;
  const percent = nextStep(settings, rollout, evidence?.next_bucket);
  if (!percent) {
    const detail = `It has reached ${rollout.percent}%, and the guard ${describeWatch(evidence)}.${blindSpot(evidence)}`;
    return { state: 'done', detail, evidence: weighed, isSettled: isSettled(planned, plan, circumstances) };
  }
  if (unapproved) return waiting(`The step to ${percent}% waits: ${unapproved.message}`);

  const obstacle =
    haltObstacle(halts, rollout) ??
    startObstacle(settings, now) ??
    evidenceObstacle(plan, rollout.percent, evidence) ??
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

function weighFor(rollout: Rollout, { settings, baseline }: Plan, evidence: Evidence): StepEvidence {
  const weighed = weigh(evidence, { limit: settings.max_failure_rate, slots: rollout.set?.length, baseline });
  return {
    ...weighed,
    ...(rollout.set && { slot: rollout.slot }),
    ...(weighed.slice && { commands: commandsToGoOn(rollout, weighed.slice.selector) }),
  };
}

export function withEvidence(steps: RolloutStep[], evidence: StepEvidence | undefined): PawlEvent[] {
  return steps.map((step) => ({ ...step, data: { ...step.data, evidence } }) as PawlEvent);
}

/** The last step is taken before any device has tried it, so "done" alone says little of the firmware. */
function isSettled({ rollout, soakBegan }: PlannedRollout, plan: Plan, { evidence, now }: Circumstances): boolean {
  if (evidence?.percent !== rollout.percent) return false;
  if (!verdictObstacle(plan, evidence)) return true;
  const { settings, baseline } = plan;
  return (
    now - soakBegan >= settings.soak_ms && !couldTrialsCondemn(evidence, { limit: settings.max_failure_rate, baseline })
  );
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

/** Steps that would add nobody are passed over, except the last, which is also for devices that are yet to come. */
export function nextStep({ steps }: PlanSettings, { percent }: Rollout, nextBucket = 0): number | undefined {
  const ahead = steps.filter((step) => step > percent);
  return ahead.find((step) => step > nextBucket) ?? ahead.at(-1);
}

function ended(plan: Exclude<Plan, { stage: 'open' }>, rollout: Rollout): Review {
  const since = rollout.status === 'active' ? `; it is active at ${rollout.percent}% with no guard` : '';
  if (plan.stage === 'stopped') {
    const detail = `The guard paused it at ${plan.percent}%: ${describeFailures(plan.evidence)}${since}.`;
    const commands = rollout.status === 'inactive' ? plan.evidence.commands : undefined;
    const advice = commands ? ` To hold those devices and let the rest go on: ${commands.join(' && ')}` : '';
    return { state: 'stopped', detail: detail + advice, evidence: plan.evidence, commands };
  }
  const cause = plan.reason === 'paused' ? 'paused it before its first step' : 'cancelled its plan';
  return { state: 'cancelled', detail: `A person ${cause}${since}.` };
}
