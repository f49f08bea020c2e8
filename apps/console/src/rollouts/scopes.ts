import type { Halt, Rollout } from '../api/resources.ts';

/** No user can have this name. */
const SYSTEM_ACTOR = 'pawl';

/** What is current in one hardware, slot and branch. */
export interface Scope {
  hardware: string;
  slot: string;
  branch: string;
  /** What every device gets that no newer rollout reaches. */
  live?: Rollout;
  /** All but the live one, newest first. */
  others: Rollout[];
}

export function scopeName({ firmware, branch }: Rollout): string {
  return `${firmware.hardware}/${firmware.slot}/${branch}`;
}

export function releaseName({ firmware }: Rollout): string {
  return `${firmware.slot} ${firmware.version}`;
}

/** The same release may be rolling out to other hardware and branches. */
export function rolloutName(rollout: Rollout): string {
  return `${releaseName(rollout)} for ${rollout.firmware.hardware} on ${rollout.branch}${rollout.only ? `, only ${rollout.only}` : ''}`;
}

export function isComplete({ status, percent }: Rollout): boolean {
  return status === 'active' && percent === 100;
}

/** A rollout carries the author of its latest record, and Pawl itself pauses only as a guard. */
export function isStoppedByGuard({ status, created_by }: Rollout): boolean {
  return status === 'inactive' && created_by === SYSTEM_ACTOR;
}

/** Groups current rollouts, which the API lists newest first. */
export function scopesOf(current: Rollout[]): Scope[] {
  return [...Map.groupBy(current, scopeName)]
    .sort(([one], [other]) => one.localeCompare(other))
    .map(([, rollouts]) => {
      const { firmware, branch } = rollouts[0] as Rollout;
      const live = rollouts.find((rollout) => isComplete(rollout) && !rollout.only);
      const others = rollouts.filter((rollout) => rollout !== live);
      return { hardware: firmware.hardware, slot: firmware.slot, branch, live, others };
    });
}

export function successorOf(rollout: Rollout, current: Rollout[]): Rollout | undefined {
  return current.find((other) => other.id > rollout.id && other.percent > 0 && scopeName(other) === scopeName(rollout));
}

/** Whether devices can still be offered it, now or after a resume. A stone can for good, once it is complete. */
export function isInForce(rollout: Rollout, current: Rollout[]): boolean {
  const isCurrent = current.some(({ id }) => id === rollout.id);
  if (rollout.status === 'active') return isCurrent || (rollout.stepping_stone && isComplete(rollout));
  return isCurrent && (rollout.can_resume === true || !successorOf(rollout, current));
}

/** A rollout that has started needs an approval only for a widening, and goes on meanwhile. */
export function waitsToStart({ needs_approval, percent }: Rollout): boolean {
  return needs_approval === true && percent === 0;
}

/** Whether it holds every device of its slot and branch. */
export function holdsAll({ only, deviceid }: Halt): boolean {
  return only === undefined && deviceid === undefined;
}

/** Those that hold some or all of a scope's devices. */
export function haltsOn(
  { hardware, slot, branch }: Pick<Scope, 'hardware' | 'slot' | 'branch'>,
  halts: Halt[],
): Halt[] {
  return halts.filter(
    (halt) => halt.hardware === hardware && (halt.slot ?? slot) === slot && (halt.branch ?? branch) === branch,
  );
}
