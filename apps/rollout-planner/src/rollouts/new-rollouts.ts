import { randomBytes } from 'node:crypto';
import type { Facts } from '@pawl/event-log';

export async function nextRolloutId(facts: Facts): Promise<number> {
  return ((await facts.newest('rollout.created'))?.data.rollout_id ?? 0) + 1;
}

export function freshSeed(): string {
  return randomBytes(8).toString('hex');
}
