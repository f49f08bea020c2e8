import type { LogEvent, PlanStatus, Rollout } from '../api/resources.ts';
import { dataOf } from '../history/events.ts';

export const STAYS_GUARDED = 'The guard goes on watching, and counts only new failures.';

const STEPS = ['rollout.resumed', 'rollout.expanded', 'rollout.activated'];

/** Why the guard paused a rollout, as far as its latest plan still tells. */
export function reasonForStop({ percent }: Rollout, plan: PlanStatus | undefined): string {
  if (plan?.state !== 'stopped') return `The guard paused it at ${percent}%.`;
  // The console has a button for the commands that may follow.
  return plan.detail.replace(/ To hold those devices .*/s, '');
}

/**
 * Of a rollout's events, the step by which someone went on after the guard's stop, if no plan has been set since.
 * Only release 0.1.0 takes such a step: later ones set the plan again with it.
 */
export function overrulingIn(events: LogEvent[]): LogEvent | undefined {
  const ofPlan = events.slice(events.findLastIndex(({ type }) => type === 'plan.set') + 1);
  const stop = ofPlan.findIndex((event) => event.type === 'rollout.paused' && dataOf(event).evidence);
  if (stop < 0) return undefined;
  return ofPlan.slice(stop).find(({ type }) => STEPS.includes(type));
}

export function isOpen(plan: PlanStatus | undefined): boolean {
  return plan?.state === 'waiting' || plan?.state === 'suspended' || plan?.state === 'done';
}
