import { useQueries } from '@tanstack/react-query';
import { question } from '../api/queries.ts';
import type { LogEvent, PlanStatus, Rollout } from '../api/resources.ts';
import { dataOf } from '../history/events.ts';
import { scopesOf } from '../rollouts/scopes.ts';

/** Of the current rollouts, those that are on their way or have been stopped on it. */
function unsettled(current: Rollout[]): Rollout[] {
  return scopesOf(current).flatMap(({ leader, live }) => (leader && leader !== live ? [leader] : []));
}

/** The plans of the unsettled rollouts, by rollout id, as far as they are known. */
export function usePlans(current: Rollout[]): Map<number, PlanStatus> {
  const queries = unsettled(current).map(({ id }) => question('/v2/rollout/plan_status', { rollout_id: id }));
  return new Map(useQueries({ queries }).flatMap(({ data }) => (data ? [[data.rollout_id, data]] : [])));
}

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
