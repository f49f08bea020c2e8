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
  /** Of the event that wrote it. */
  position: number;
}

export interface ScopeHistory {
  /** Newest first. */
  records: readonly HistoryRecord[];
  /** The stepping stones that count, oldest first. */
  stones: readonly Firmware[];
  /** The position of a halt that covers the scope. */
  haltedAt?: number;
}

/** What the catalog knows of a version that a device names. Uploaded more than once, it may be any of those uploads. */
export interface Installed {
  lowestSeq: number;
  highestSeq: number;
  epoch: number;
}

export type Resolution =
  | { outcome: 'offer'; record: HistoryRecord; firmware: Firmware }
  | { outcome: 'hold'; record: HistoryRecord; reason: 'paused' | 'downgrade' | 'stone-may-downgrade' }
  | { outcome: 'hold'; record: HistoryRecord | undefined; reason: 'halted'; haltedAt: number }
  | { outcome: 'unknown' };

/** What one slot of one device should run. `installed` is absent if the catalog has never known its version. */
export function resolve(history: ScopeHistory, deviceid: string, installed: Installed | undefined): Resolution {
  const record = history.records.find(({ seed, percent }) => percent === 100 || bucketOf(deviceid, seed) < percent);
  if (history.haltedAt !== undefined) return { outcome: 'hold', record, reason: 'halted', haltedAt: history.haltedAt };
  if (!record) return { outcome: 'unknown' };
  if (record.status === 'inactive') return { outcome: 'hold', record, reason: 'paused' };

  const target = record.firmware;
  if (isDowngrade(target, installed)) {
    return { outcome: 'hold', record, reason: 'downgrade' };
  }

  const from = installed?.lowestSeq ?? 0;
  const stone = history.stones.find(({ version_seq }) => from < version_seq && version_seq < target.version_seq);
  // Such a stone can be neither taken nor skipped.
  if (stone && isDowngrade(stone, installed)) return { outcome: 'hold', record, reason: 'stone-may-downgrade' };
  return { outcome: 'offer', record, firmware: stone ?? target };
}

export function isDowngrade({ version_seq, epoch }: Firmware, installed: Installed | undefined): boolean {
  return installed !== undefined && (version_seq < installed.highestSeq || epoch < installed.epoch);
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
