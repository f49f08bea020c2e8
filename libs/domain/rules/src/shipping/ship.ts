import type { PawlEvent } from '@pawl/events';
import type { PlanSettings } from '../plans/plan.ts';
import { Refusal } from '../refusal.ts';
import type { Firmware } from '../releases/release.ts';
import { createRollout, seedAfter } from '../rollouts/rollouts.ts';
import { describeScope, successorOf, type Rollout, type Scope } from '../rollouts/scope.ts';
import { isWithin } from '../selectors/selector.ts';
import { formatSelector, selectorOf } from '../selectors/syntax.ts';
import { approvalRefusal } from './protections.ts';
import { expandSet, planSet, type RolloutSet } from './sets.ts';

// Shipping is made to be repeated by a CI job, perhaps days later. So it does only what is still missing, and never
// undoes what a person or the guard has done since.

export interface Shipment {
  branch: string;
  /** One for each slot. */
  parts: { firmware: Firmware; scope: Scope }[];
  steppingStone: boolean;
  only?: string;
}

export type Start = { percent: number } | { settings: PlanSettings };

/** The ids of a shipment's rollouts, and the events that create them unless an earlier run has. */
export function createSet(
  shipment: Shipment,
  { firstId, freshSeed }: { firstId: number; freshSeed: string },
): { ids: number[]; events: PawlEvent<'rollout.created'>[] } {
  const { branch, parts, steppingStone, only } = shipment;
  const earlier = parts.flatMap(({ firmware, scope }) =>
    scope.filter((one) => one.versionSeq === firmware.version_seq),
  );
  if (earlier.length > 0) {
    for (const rollout of earlier) requireSameShipment(rollout, shipment);
    return { ids: earlier.map(({ id }) => id), events: [] };
  }

  const predecessors = parts.flatMap(({ scope }) => scope.at(-1) ?? []).sort((one, other) => other.id - one.id);
  const seed = predecessors.map(seedAfter).find(Boolean) ?? freshSeed;
  const created = parts.flatMap(({ firmware, scope }, index) =>
    createRollout(scope, { rolloutId: firstId + index, firmware, branch, steppingStone, only, freshSeed }),
  );
  const set = created.map(({ data: { rollout_id, slot, version, version_seq } }) => ({
    rollout_id,
    slot,
    version,
    version_seq,
  }));
  return {
    ids: set.map(({ rollout_id }) => rollout_id),
    events: created.map(({ type, data }) => ({ type, data: { ...data, seed, ...(set.length > 1 && { set }) } })),
  };
}

/** `only` is the shipment's selector. A rollout that is wider was changed by someone else, and is theirs to move. */
export function startSet(set: RolloutSet, start: Start, protectedBranches: string[], only?: string): PawlEvent[] {
  const [{ scope, rollout, plan }] = set;
  if (successorOf(scope, rollout) || !isWithin(rollout.only, selectorOf(only))) return [];
  if ('settings' in start) return plan ? [] : planSet(set, start.settings);

  const wasStopped = rollout.percent > 0 ? rollout.status === 'inactive' : plan?.stage === 'cancelled';
  if (wasStopped || rollout.percent >= start.percent || approvalRefusal(rollout, protectedBranches)) return [];
  return expandSet(set, start.percent, protectedBranches);
}

function requireSameShipment(rollout: Rollout, { parts, steppingStone, only }: Shipment): void {
  // It may have been widened since.
  if (!isWithin(selectorOf(only), rollout.only)) {
    throw new Refusal(
      'version-not-newer',
      `Rollout ${rollout.id} already has ${rollout.version} on ${describeScope(rollout)}, only for ` +
        `${formatSelector(rollout.only)}. To reach more devices, use: pawl rollout widen --rollout-id ${rollout.id}`,
    );
  }
  const members = rollout.set ?? [{ slot: rollout.slot, version: rollout.version }];
  const isSame =
    members.length === parts.length &&
    parts.every(({ firmware }) =>
      members.some(({ slot, version }) => slot === firmware.slot && version === firmware.version),
    );
  if (isSame && rollout.steppingStone === steppingStone) return;

  const others = members.filter(({ slot }) => slot !== rollout.slot).map(({ slot, version }) => `${slot} ${version}`);
  const company = others.length > 0 ? `in a set with ${others.join(' and ')}` : 'by itself';
  const kind = rollout.steppingStone ? 'as a stepping stone' : 'and not as a stepping stone';
  throw new Refusal(
    'version-not-newer',
    `Rollout ${rollout.id} already has ${rollout.version} on ${describeScope(rollout)}, ${isSame ? kind : company}. ` +
      'Ship it as it was shipped then, or use a new version.',
  );
}
