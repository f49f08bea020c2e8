import type { EventData, PawlEvent } from '@pawl/events';
import { sliceId } from '../funnel/slices.ts';
import { changeableRollout, pauseRollout } from '../rollouts/rollouts.ts';
import { referenceTo } from '../rollouts/scope.ts';
import type { Baseline, PlannedRollout, PlanSettings } from './plan.ts';

/** Replaces any earlier plan. It never moves the rollout, so a paused one stays paused. */
export function setPlan({ scope, rollout, plan }: PlannedRollout, settings: PlanSettings): PawlEvent[] {
  changeableRollout(scope, rollout.id);
  if (plan?.stage === 'open' && areSameSettings(plan.settings, settings)) return [];
  return [{ type: 'plan.set', data: { ...referenceTo(rollout), settings } }];
}

/**
 * Goes with the resume that follows a stop. It is an event of its own, since in older logs a resume alone meant that
 * the rollout went on with no plan.
 */
export function reopenPlan({ rollout, plan, stop }: PlannedRollout): PawlEvent[] {
  if (!stop || !plan || plan.stage === 'cancelled') return [];
  // Every member of a set is paused with the counts of the one that failed.
  const isOwn = (stop.slot ?? rollout.slot) === rollout.slot;
  const { updated = 0, failed = 0, silent = 0 }: Partial<Baseline> = (isOwn ? stop : plan.baseline) ?? {};
  const { slice } = stop;
  const named = [...(plan.baseline?.slices ?? []), ...(slice ? [{ label: slice.label, value: slice.value }] : [])];
  const slices = [...new Map(named.map((one) => [sliceId(one), one])).values()];
  const baseline = { updated, failed, silent, slices };
  return [{ type: 'plan.set', data: { ...referenceTo(rollout), settings: plan.settings, baseline } }];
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
