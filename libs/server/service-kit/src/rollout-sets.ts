import type { Facts } from '@pawl/event-log';
import { streams, type ScopeId } from '@pawl/events';
import { planOf, protectedBranches, type PlannedRollout, type RolloutSet } from '@pawl/rules';

/** A rollout of the given scope, and the others that move with it. */
export async function readSet(facts: Facts, scope: ScopeId, rolloutId: number): Promise<RolloutSet> {
  const halts = await facts.stream(streams.halts(scope.hardware));
  const read = async (slot: string, id: number): Promise<PlannedRollout> =>
    planOf(await facts.stream(streams.scope({ ...scope, slot })), id, halts);
  const named = await read(scope.slot, rolloutId);
  const others = (named.rollout.set ?? []).filter(({ rollout_id }) => rollout_id !== rolloutId);
  return [named, ...(await Promise.all(others.map(({ slot, rollout_id }) => read(slot, rollout_id))))];
}

export async function readProtected(facts: Facts, hardware: string): Promise<string[]> {
  return protectedBranches(await facts.stream(streams.protections()), hardware);
}
