import type { EventData, PawlEvent } from '@pawl/events';
import { covers } from '../halts/halts.ts';
import { existingRollout } from '../rollouts/rollouts.ts';
import { scopeOf, type Rollout, type Scope } from '../rollouts/scope.ts';
import { unfinished } from '../rollouts/sway.ts';

export type PlanSettings = EventData<'plan.set'>['settings'];
export type StepEvidence = NonNullable<EventData<'rollout.paused'>['evidence']>;

export type Plan = { settings: PlanSettings } & (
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
  /** When it was last expanded or resumed, by anyone, or released from a halt. */
  soakBegan: number;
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

function courseOf(rollout: Rollout, own: Timed[], haltHistory: Timed[]): Pick<PlannedRollout, 'plan' | 'soakBegan'> {
  // Under a halt nobody tries the firmware, so that time proves nothing.
  const release = haltHistory.findLast(({ type, data }) => type === 'halt.released' && covers(data, rollout));
  const activation = own.findLast(({ type }) => type === 'rollout.expanded' || type === 'rollout.resumed');
  return {
    plan: own.reduce(evolve, undefined),
    soakBegan: Math.max(...[activation, release].map((event) => (event ? Date.parse(event.time) : 0))),
  };
}

function rolloutIdOf({ data }: PawlEvent): number | undefined {
  return 'rollout_id' in data ? data.rollout_id : undefined;
}

function evolve(plan: Plan | undefined, { type, data }: PawlEvent): Plan | undefined {
  if (type === 'plan.set') return { stage: 'open', settings: data.settings };
  if (!plan) return undefined;
  if (type === 'plan.cancelled') return { ...plan, stage: 'cancelled', reason: data.reason };
  // Only the guard's pause carries evidence.
  if (type === 'rollout.paused' && data.evidence) {
    return { ...plan, stage: 'stopped', percent: data.percent, evidence: data.evidence };
  }
  return plan;
}
