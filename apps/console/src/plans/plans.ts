import type { LogEvent, PlanStatus, Rollout } from '../api/resources.ts';
import { dataOf } from '../history/events.ts';

/** Why the guard paused a rollout, as far as its latest plan still tells. */
export function reasonForStop({ percent }: Rollout, plan: PlanStatus | undefined): string {
  return plan?.state === 'stopped' ? plan.detail : `The guard paused it at ${percent}%.`;
}

/** Of a rollout's events, the step by which someone went on after the guard's stop, if no plan has been set since. */
export function overrulingIn(events: LogEvent[]): LogEvent | undefined {
  const ofPlan = events.slice(events.findLastIndex(({ type }) => type === 'plan.set') + 1);
  const stop = ofPlan.findIndex((event) => event.type === 'rollout.paused' && dataOf(event).evidence);
  if (stop < 0) return undefined;
  return ofPlan.slice(stop).find(({ type }) => type === 'rollout.resumed' || type === 'rollout.expanded');
}

export function isOpen(plan: PlanStatus | undefined): boolean {
  return plan?.state === 'waiting' || plan?.state === 'suspended' || plan?.state === 'done';
}
