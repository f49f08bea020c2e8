import type { PawlEvent } from '@pawl/events';
import { DEFAULT_BRANCH } from '../fleet/branches.ts';
import { Refusal } from '../refusal.ts';
import { changeableRollout } from '../rollouts/rollouts.ts';
import { referenceTo, type Rollout } from '../rollouts/scope.ts';
import type { RolloutSet } from './sets.ts';

type Approvable = Pick<Rollout, 'id' | 'branch' | 'percent' | 'steppingStone' | 'isApproved'>;

/** Why a rollout can't start yet, given the protected branches of its hardware. */
export function approvalRefusal(rollout: Approvable, protectedBranches: string[]): Refusal | undefined {
  if (rollout.percent > 0 || rollout.isApproved) return undefined;
  // The stones of `stable` reach the devices of every branch.
  const reachesAll = rollout.steppingStone && rollout.branch === DEFAULT_BRANCH;
  const reached = protectedBranches.find((branch) => branch === rollout.branch || reachesAll);
  if (reached === undefined) return undefined;
  return new Refusal(
    'needs-approval',
    `Rollout ${rollout.id} reaches the protected branch ${reached}, so it can't start until a second person ` +
      `approves it: pawl rollout approve --rollout-id ${rollout.id}`,
  );
}

/** One approval is for the whole set, which has one creator. */
export function approveSet(set: RolloutSet, creator: string, approver: string): PawlEvent[] {
  const [{ scope, rollout: named }] = set;
  changeableRollout(scope, named.id);
  if (approver === creator) {
    throw new Refusal(
      'own-approval',
      `${creator} created rollout ${named.id}, so another releaser must approve it. A token counts as its user.`,
    );
  }
  return set
    .filter(({ rollout }) => !rollout.isApproved)
    .map(({ rollout }) => ({ type: 'rollout.approved', data: referenceTo(rollout) }));
}
