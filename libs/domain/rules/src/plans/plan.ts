import type { EventData, PawlEvent } from '@pawl/events';
import { covers } from '../halts/halts.ts';
import { existingRollout } from '../rollouts/rollouts.ts';
import { advances, scopeOf, type Rollout, type Scope } from '../rollouts/scope.ts';
import { unfinished } from '../rollouts/sway.ts';

export type PlanSettings = EventData<'plan.set'>['settings'];
export type StepEvidence = NonNullable<EventData<'rollout.paused'>['evidence']>;

/** What a reopened plan no longer counts, and when it was reopened. */
export type Baseline = NonNullable<EventData<'plan.set'>['baseline']> & { at: number };

export type Plan = { settings: PlanSettings; baseline?: Baseline } & (
  | { stage: 'open' }
  | { stage: 'cancelled'; reason: EventData<'plan.cancelled'>['reason'] }
  | { stage: 'stopped'; percent: number; evidence: StepEvidence }
);

/** A rollout among its rivals, with its latest plan. */
export interface PlannedRollout {
  scope: Scope;
  rollout: Rollout;
  plan?: Plan;
  /** Whether it is superseded, and no device can be offered it again. */
  isFinished: boolean;
  /** When it was last expanded, resumed or widened, by anyone, or released from a halt. */
  soakBegan: number;
  /** When it first reached devices, or its plan was last reopened. */
  watchBegan?: number;
  /** What the guard saw, if its pause is the reason that the rollout stands still. */
  stop?: StepEvidence;
  /** Of the last event of its scope that this takes in. */
  position?: number;
}

type Timed = PawlEvent & { time: string; position?: number };

/** Plans share their scope's stream, so a step can never be appended over a pause that it hasn't seen. */
export function planOf(history: Timed[], rolloutId: number, haltHistory: Timed[] = []): PlannedRollout {
  const scope = scopeOf(history);
  const rollout = existingRollout(scope, rolloutId);
  const own = history.filter((event) => rolloutIdOf(event) === rolloutId);
  const isFinished = !unfinished(scope).has(rollout);
  return { scope, rollout, isFinished, position: history.at(-1)?.position, ...courseOf(rollout, own, haltHistory) };
}

/** As `planOf`, for each rollout of a scope that isn't finished. */
export function plansOf(history: Timed[], haltHistory: Timed[]): PlannedRollout[] {
  const [scope, eventsOf] = [scopeOf(history), Map.groupBy(history, rolloutIdOf)];
  return [...unfinished(scope)].map((rollout) => ({
    ...{ scope, rollout, isFinished: false },
    ...courseOf(rollout, eventsOf.get(rollout.id) ?? [], haltHistory),
  }));
}

function courseOf(
  rollout: Rollout,
  own: Timed[],
  haltHistory: Timed[],
): Pick<PlannedRollout, 'plan' | 'soakBegan' | 'watchBegan' | 'stop'> {
  // Under a halt nobody tries the firmware, so that time proves nothing.
  const release = haltHistory.findLast(
    ({ type, data }) => (type === 'halt.released' || type === 'halt.eased') && covers(data, rollout),
  );
  const activation = own.findLast(advances);
  const first = own.find((event) => advances(event) && event.type !== 'rollout.widened');
  const last = own.findLast(({ data }) => 'percent' in data);
  const plan = own.reduce(evolve, undefined);
  return {
    plan,
    watchBegan: plan?.baseline?.at ?? (first && Date.parse(first.time)),
    stop: last?.type === 'rollout.paused' ? last.data.evidence : undefined,
    soakBegan: Math.max(...[activation, release].map((event) => (event ? Date.parse(event.time) : 0))),
  };
}

function rolloutIdOf({ data }: PawlEvent): number | undefined {
  return 'rollout_id' in data ? data.rollout_id : undefined;
}

function evolve(plan: Plan | undefined, { type, data, time }: Timed): Plan | undefined {
  if (type === 'plan.set') {
    const baseline = data.baseline ? { ...data.baseline, at: Date.parse(time) } : plan?.baseline;
    return { stage: 'open', settings: data.settings, baseline };
  }
  if (!plan) return undefined;
  if (type === 'plan.cancelled') return { ...plan, stage: 'cancelled', reason: data.reason };
  // Only the guard's pause carries evidence.
  if (type === 'rollout.paused' && data.evidence) {
    return { ...plan, stage: 'stopped', percent: data.percent, evidence: data.evidence };
  }
  return plan;
}
