import type { PlannedRollout } from '../plans/plan.ts';
import { evidenceNeeded, reviewPlan, withEvidence, type Circumstances, type Review } from '../plans/review.ts';
import { pauseRollout } from '../rollouts/rollouts.ts';
import { successorOf } from '../rollouts/scope.ts';
import { together, type RolloutSet } from './sets.ts';

/** A set's one plan: any member's failures pause them all, and a step waits until it is due for each. */
export function reviewSet(set: RolloutSet, circumstancesOf: (member: PlannedRollout) => Circumstances): Review {
  // The members take the same steps, so one is passed over only if it is empty for all.
  const answers = set.filter(evidenceNeeded).map((member) => circumstancesOf(member).evidence?.next_bucket);
  const next_bucket = answers.every((bucket) => bucket !== undefined) ? Math.min(...answers) : undefined;
  const reviewOf = (member: PlannedRollout): Review => {
    const { evidence, ...rest } = circumstancesOf(member);
    return reviewPlan(member, { ...rest, evidence: evidence && { ...evidence, next_bucket } });
  };
  const reviews = set.map((member) => ({ member, review: reviewOf(member) }));

  const alarm = reviews.find(({ review }) => review.events?.[0]?.type === 'rollout.paused')?.review;
  if (alarm) {
    const pauses = together(set, ({ scope, rollout }) => pauseRollout(scope, rollout.id));
    return {
      ...alarm,
      events: withEvidence(pauses, alarm.evidence),
    };
  }

  const going = reviews.filter(({ member }) => !member.isFinished && !isStranded(member));
  const unfinished = going.filter(({ review }) => review.state !== 'done');
  const waiting = unfinished.find(({ review }) => !review.events?.length);
  if (waiting) return waiting.review;

  const lowest = Math.min(...unfinished.map(({ member }) => member.rollout.percent));
  const due = unfinished.filter(({ member }) => member.rollout.percent === lowest).map(({ review }) => review);
  if (due[0]) return { ...due[0], events: due.flatMap(({ events = [] }) => events) };
  return (going.find(({ review }) => !review.isSettled) ?? going[0])?.review ?? reviewOf(set[0]);
}

/** It is superseded, so it takes no further step, though it may still decide for some devices. */
function isStranded({ scope, rollout }: PlannedRollout): boolean {
  return successorOf(scope, rollout) !== undefined && rollout.status === 'inactive';
}
