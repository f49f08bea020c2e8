import { withRecord } from '../targeting/resolve.ts';
import { isFullyActive, notSuperseded, type Rollout, type Scope } from './scope.ts';

// To be superseded is not to be finished. A rollout at 100% still decides for 99% of a fleet while the next is at 1%.

/** The rollouts on which some device's answer depends: those that decide for one, and the stones that count or hold. */
export function inForce(scope: Scope): Set<Rollout> {
  const deciding = scope.reduce<readonly Rollout[]>(withRecord, []);
  const counting = scope.filter((rollout) => rollout.steppingStone && isFullyActive(rollout));
  return new Set([...deciding, ...counting, ...holdingStones(scope)]);
}

/** Those that can still be paused or resumed, and so need their guard: the rest have reached all whom they ever will. */
export function unfinished(scope: Scope): Set<Rollout> {
  const lasting = [...inForce(scope)].filter((one) => one.status === 'active' || isPausedSinceSuperseded(one));
  return new Set([...lasting, ...notSuperseded(scope)]);
}

/** Those whose firmware some command could still send to a device. No command adds to them, but for a new rollout. */
export function offerable(scope: Scope): Rollout[] {
  const resumableStones = scope.filter((rollout) => rollout.steppingStone && isPausedSinceSuperseded(rollout));
  return [...unfinished(scope), ...resumableStones];
}

/** The stones that counted and were then paused, and that no later stone has replaced for every device. */
export function holdingStones(scope: Scope): Rollout[] {
  const counted = scope.filter(({ steppingStone, percent }) => steppingStone && percent === 100);
  const newest = counted.at(-1)?.id ?? 0;
  return counted.filter(({ pausedUnder }) => pausedUnder !== undefined && pausedUnder >= newest);
}

/** Only such a pause can be undone. An earlier one is what let the successor start. */
export function isPausedSinceSuperseded({ id, pausedUnder = id }: Rollout): boolean {
  return pausedUnder > id;
}

/**
 * Edges from before superseded rollouts could be paused take the newest step of a scope for its newest rollout, and
 * forget a stone when it is paused. Any pause only makes them hold more, but after these steps they would offer too much.
 * They know no sets either, and would offer one member while the next one's step is on its way. And they miss a
 * narrowed rollout's steps, so they would give its devices the firmware before it.
 */
export function wouldMisleadOldEdges(scope: Scope, stepping: Rollout): boolean {
  const isReplacement = ({ pausedUnder = 0 }: Rollout): boolean => stepping.steppingStone && stepping.id > pausedUnder;
  return (
    stepping.set !== undefined ||
    [stepping, ...inForce(scope)].some(({ only }) => only) ||
    isPausedSinceSuperseded(stepping) ||
    holdingStones(scope).some((stone) => isPausedSinceSuperseded(stone) && !isReplacement(stone))
  );
}
