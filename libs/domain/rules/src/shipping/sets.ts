import type { PawlEvent } from '@pawl/events';
import type { PlannedRollout, PlanSettings } from '../plans/plan.ts';
import { cancelPlan, pauseByHand, reopenPlan, setPlan } from '../plans/plans.ts';
import { Refusal } from '../refusal.ts';
import { changeableRollout, expandRollout, resumeRollout } from '../rollouts/rollouts.ts';
import { advances } from '../rollouts/scope.ts';
import { approvalRefusal } from './protections.ts';

/** The rollout that a command names, and then the others that move with it. Most rollouts are a set of one. */
export type RolloutSet = readonly [PlannedRollout, ...PlannedRollout[]];

export function expandSet(set: RolloutSet, percent: number, protectedBranches: string[]): PawlEvent[] {
  const [named] = set;
  changeableRollout(named.scope, named.rollout.id);
  const events = together(set, ({ scope, rollout }) =>
    // A planner that knew no sets may have left another member ahead.
    expandRollout(scope, rollout.id, rollout === named.rollout ? percent : Math.max(percent, rollout.percent)),
  );
  const unapproved = approvalRefusal(named.rollout, protectedBranches);
  if (unapproved) throw unapproved;
  return withReopenings(set, events);
}

export function pauseSet(set: RolloutSet): PawlEvent[] {
  return together(set, pauseByHand);
}

export function resumeSet(set: RolloutSet): PawlEvent[] {
  return withReopenings(
    set,
    together(set, ({ scope, rollout }) => resumeRollout(scope, rollout.id)),
  );
}

function withReopenings(set: RolloutSet, steps: PawlEvent[]): PawlEvent[] {
  return [...steps, ...advancedBy(set, steps).flatMap(reopenPlan)];
}

export function planSet(set: RolloutSet, settings: PlanSettings): PawlEvent[] {
  return together(set, (member) => setPlan(member, settings));
}

export function cancelSetPlan(set: RolloutSet): PawlEvent[] {
  return set.flatMap((member) => cancelPlan(member));
}

/** The members that these events expand, resume or widen. */
export function advancedBy(set: RolloutSet, events: PawlEvent[]): PlannedRollout[] {
  const ids = events.filter(advances).map(({ data }) => data.rollout_id);
  return set.filter(({ rollout }) => ids.includes(rollout.id));
}

/**
 * One member's refusal refuses the command, unless a later rollout has taken that member's slot over. The rest then go
 * on, and devices get them with that later firmware.
 */
export function together<Event>(set: RolloutSet, decide: (member: PlannedRollout) => Event[]): Event[] {
  const leftBehind: Refusal[] = [];
  const events = set.flatMap((member) => {
    try {
      return decide(member);
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== 'superseded') throw error;
      leftBehind.push(error);
      return [];
    }
  });
  if (leftBehind[0] && leftBehind.length === set.length) throw leftBehind[0];
  return events;
}
