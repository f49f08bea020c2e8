import type { Firmware } from '../releases/release.ts';
import type { RolloutStatus } from '../rollouts/scope.ts';
import { bucketOf } from './bucket.ts';

/** One line of a scope's history: a rollout as a command left it. */
export interface HistoryRecord {
  rolloutId: number;
  seed: string;
  percent: number;
  status: RolloutStatus;
  firmware: Firmware;
}

export interface ScopeHistory {
  /** Newest first. */
  records: readonly HistoryRecord[];
  /** The stepping stones that count, oldest first. */
  stones: readonly Firmware[];
}

export type Resolution =
  | { outcome: 'offer'; record: HistoryRecord; firmware: Firmware }
  | { outcome: 'hold'; record: HistoryRecord; reason: 'paused' | 'downgrade' | 'stone-below-epoch' }
  | { outcome: 'unknown' };

/** What one slot of one device should run. `installed` is absent if the catalog has never known its version. */
export function resolve(history: ScopeHistory, deviceid: string, installed: Firmware | undefined): Resolution {
  const record = history.records.find(({ seed, percent }) => percent === 100 || bucketOf(deviceid, seed) < percent);
  if (!record) return { outcome: 'unknown' };
  if (record.status === 'inactive') return { outcome: 'hold', record, reason: 'paused' };

  const target = record.firmware;
  if (installed && (target.version_seq < installed.version_seq || target.epoch < installed.epoch)) {
    return { outcome: 'hold', record, reason: 'downgrade' };
  }

  const from = installed?.version_seq ?? 0;
  const stone = history.stones.find(({ version_seq }) => from < version_seq && version_seq < target.version_seq);
  // A device from another branch may be past the stone's epoch. It can neither take the stone nor skip it.
  if (stone && installed && stone.epoch < installed.epoch)
    return { outcome: 'hold', record, reason: 'stone-below-epoch' };
  return { outcome: 'offer', record, firmware: stone ?? target };
}

/**
 * Adds the newest record to a history, and drops those that can no longer decide for any device.
 * The walk therefore stays a few records long, however old the scope.
 */
export function withRecord<R extends { seed: string; percent: number }>(
  records: readonly R[],
  newest: R,
): readonly R[] {
  if (newest.percent === 0) return records;
  if (newest.percent === 100) return [newest];
  return [newest, ...records.filter(({ seed, percent }) => seed !== newest.seed || percent > newest.percent)];
}
