import type { Firmware } from '../releases/release.ts';
import type { RolloutStatus, SetMember } from '../rollouts/scope.ts';
import { isWithin, matches, statementOf, type Selector, type Statement } from '../selectors/selector.ts';
import { bucketOf } from './bucket.ts';

/** A rollout as its latest step left it. */
export interface HistoryRecord {
  rolloutId: number;
  branch: string;
  seed: string;
  percent: number;
  status: RolloutStatus;
  steppingStone: boolean;
  firmware: Firmware;
  set?: SetMember[];
  only?: Selector;
  /** Of the event that wrote it. */
  position: number;
  /** While it is paused: the rollout that led its scope at the pause. */
  pausedUnder?: number;
}

export interface ScopeHistory {
  /** The rollouts that decide for some device, newest first. */
  records: readonly HistoryRecord[];
  /** The stepping stones that have reached 100%, paused or not, in any order. A device's include those of `stable`. */
  stones: readonly HistoryRecord[];
  /** The position of a halt that covers the scope. */
  haltedAt?: number;
}

/** What the catalog knows of a version that a device names. Uploaded more than once, it may be any of those uploads. */
export interface Installed {
  lowestSeq: number;
  highestSeq: number;
  epoch: number;
}

export interface Offer {
  outcome: 'offer';
  record: HistoryRecord;
  firmware: Firmware;
  stone?: HistoryRecord;
}

export type Resolution =
  | Offer
  | { outcome: 'hold'; record: HistoryRecord; reason: 'set-incomplete'; missing: SetMember; stone?: HistoryRecord }
  | { outcome: 'hold'; record: HistoryRecord; reason: 'paused' | 'downgrade' }
  | { outcome: 'hold'; record: HistoryRecord; reason: 'stone-paused' | 'stone-may-downgrade'; stone: HistoryRecord }
  | { outcome: 'hold'; record: HistoryRecord | undefined; reason: 'halted'; haltedAt: number }
  | { outcome: 'unknown' };

export const NOTHING_STATED = statementOf();

/** What one slot of one device should run. `installed` is absent if the catalog has never known its version. */
export function resolve(
  history: ScopeHistory,
  deviceid: string,
  installed: Installed | undefined,
  stated = NOTHING_STATED,
): Resolution {
  const record = deciderOf(history, deviceid, stated);
  if (history.haltedAt !== undefined) return { outcome: 'hold', record, reason: 'halted', haltedAt: history.haltedAt };
  if (!record) return { outcome: 'unknown' };
  if (record.status === 'inactive') return { outcome: 'hold', record, reason: 'paused' };

  const target = record.firmware;
  if (isDowngrade(target, installed)) {
    return { outcome: 'hold', record, reason: 'downgrade' };
  }

  const stone = nextStone(history.stones, installed?.lowestSeq ?? 0, record);
  if (!stone) return { outcome: 'offer', record, firmware: target };
  if (stone.status === 'inactive') return { outcome: 'hold', record, reason: 'stone-paused', stone };
  // Such a stone can be neither taken nor skipped.
  if (isDowngrade(stone.firmware, installed)) return { outcome: 'hold', record, reason: 'stone-may-downgrade', stone };
  return { outcome: 'offer', record, firmware: stone.firmware, stone };
}

/** The newest rollout that reaches a device decides for it. */
export function deciderOf({ records }: ScopeHistory, deviceid: string, stated: Statement): HistoryRecord | undefined {
  return records.find(
    ({ seed, percent, only }) => (percent === 100 || bucketOf(deviceid, seed) < percent) && matches(only, stated),
  );
}

/** Of the stones between a version and its target: one that is paused, or else the oldest. */
function nextStone(stones: readonly HistoryRecord[], from: number, target: HistoryRecord): HistoryRecord | undefined {
  let oldest: HistoryRecord | undefined;
  for (const stone of stones) {
    if (seqOf(stone) <= from || seqOf(stone) >= seqOf(target)) continue;
    if (stone.status === 'active') oldest = oldest && seqOf(oldest) <= seqOf(stone) ? oldest : stone;
    else if (![target, ...stones].some((other) => replaces(other, stone) && seqOf(other) <= seqOf(target)))
      return stone;
  }
  return oldest;
}

/** Rollouts start in the order of their ids, so these are the stones that first became active after the pause. */
function replaces(later: HistoryRecord, { branch, pausedUnder = Infinity }: HistoryRecord): boolean {
  return later.steppingStone && later.branch === branch && later.rolloutId > pausedUnder;
}

function seqOf({ firmware }: HistoryRecord): number {
  return firmware.version_seq;
}

export function isDowngrade({ version_seq, epoch }: Firmware, installed: Installed | undefined): boolean {
  return installed !== undefined && (version_seq < installed.highestSeq || epoch < installed.epoch);
}

/**
 * Adds the newest rollout to those that decide, and drops those that can no longer decide for any device.
 * The walk therefore stays a few records long, however old the scope.
 */
export function withRecord<R extends { seed: string; percent: number; only?: Selector }>(
  records: readonly R[],
  newest: R,
): readonly R[] {
  if (newest.percent === 0) return records;
  const isCovered = ({ seed, percent, only }: R): boolean =>
    (newest.percent === 100 || (seed === newest.seed && percent <= newest.percent)) && isWithin(only, newest.only);
  return [newest, ...records.filter((record) => !isCovered(record))];
}
