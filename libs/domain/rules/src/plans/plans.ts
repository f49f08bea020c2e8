import type { EventData, PawlEvent } from '@pawl/events';
import { changeableRollout, pauseRollout } from '../rollouts/rollouts.ts';
import { referenceTo } from '../rollouts/scope.ts';
import type { PlannedRollout, PlanSettings } from './plan.ts';

/** Replaces any earlier plan. It never moves the rollout, so a paused one stays paused. */
export function setPlan({ scope, rollout, plan }: PlannedRollout, settings: PlanSettings): PawlEvent[] {
  changeableRollout(scope, rollout.id);
  if (plan?.stage === 'open' && areSameSettings(plan.settings, settings)) return [];
  return [{ type: 'plan.set', data: { ...referenceTo(rollout), settings } }];
}

export function cancelPlan(
  { rollout, plan, isFinished }: PlannedRollout,
  reason: EventData<'plan.cancelled'>['reason'] = 'requested',
): PawlEvent[] {
  if (plan?.stage !== 'open' || isFinished) return [];
  return [{ type: 'plan.cancelled', data: { ...referenceTo(rollout), reason } }];
}

/** A rollout that was never expanded is inactive already. Its plan would start it all the same, so the plan goes. */
export function pauseByHand(planned: PlannedRollout): PawlEvent[] {
  const { scope, rollout } = planned;
  return [...pauseRollout(scope, rollout.id), ...(rollout.percent === 0 ? cancelPlan(planned, 'paused') : [])];
}

export function areSameSettings(one: PlanSettings, other: PlanSettings): boolean {
  const names = Object.keys({ ...one, ...other }) as (keyof PlanSettings)[];
  return names.every((name) => String(one[name]) === String(other[name]));
}
