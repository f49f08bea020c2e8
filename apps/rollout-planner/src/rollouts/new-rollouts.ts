import { randomBytes } from 'node:crypto';
import { Problem } from '@pawl/api';
import type { Facts } from '@pawl/event-log';

export async function nextRolloutId(facts: Facts): Promise<number> {
  return ((await facts.newest('rollout.created'))?.data.rollout_id ?? 0) + 1;
}

export function freshSeed(): string {
  return randomBytes(8).toString('hex');
}

export function requireWholeStone(isStone: boolean, only: string | undefined): void {
  if (!isStone || !only) return;
  throw new Problem('bad-parameter', 'A stepping stone is for every device, so it takes no parameter "only".');
}
