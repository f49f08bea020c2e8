import type { EventData, PawlEvent } from '@pawl/events';
import { contains } from '../access/rights.ts';
import { DEFAULT_BRANCH } from '../fleet/branches.ts';
import { Refusal } from '../refusal.ts';
import type { Rollout } from '../rollouts/scope.ts';

/** Without a hardware, it protects the branch of every hardware. */
export type Protection = EventData<'branch.protected'>;

/** The events that began the protections now in force, oldest first. */
export function protectionsOf<Event extends PawlEvent>(history: Event[]): (Event & PawlEvent<'branch.protected'>)[] {
  const inForce = new Map<string, Event & PawlEvent<'branch.protected'>>();
  for (const event of history) {
    if (event.type === 'branch.protected')
      inForce.set(keyOf(event.data), event as Event & PawlEvent<'branch.protected'>);
    if (event.type === 'branch.unprotected') inForce.delete(keyOf(event.data));
  }
  return [...inForce.values()];
}

export function protectBranch(history: PawlEvent[], data: Protection): PawlEvent[] {
  const isThere = protectionsOf(history).some((protection) => keyOf(protection.data) === keyOf(data));
  return isThere ? [] : [{ type: 'branch.protected', data }];
}

/** Lifts every protection within the reach. One for every hardware outlasts a command about one of them. */
export function unprotectBranch(history: PawlEvent[], reach: Protection): PawlEvent[] {
  return protectionsOf(history)
    .filter(({ data }) => contains(reach, data))
    .map(({ data }) => ({ type: 'branch.unprotected', data }));
}

export function protectedBranches(history: PawlEvent[], hardware: string): string[] {
  return protectionsOf(history).flatMap(({ data }) => ((data.hardware ?? hardware) === hardware ? [data.branch] : []));
}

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

function keyOf({ branch, hardware = '' }: Protection): string {
  return `${hardware}/${branch}`;
}
