import type { PollSeen } from '@pawl/events';

export const SIGNS = ['silent', 'unhealthy', 'crashed'] as const;

/** A plan that stays below 100% is compared for this long after its soak, but no more often than this. */
const WATCH = { ms: 7 * 86_400_000, looks: 1008 };

/** An edge may record only the later of two close polls, which dates a crash in the trial just after acceptance. */
const QUICKEST_REBOOT_MS = 2000;

interface Pace {
  silence_ms: number;
  soak_ms: number;
}

/** What a device's polls have said of its health. Times are the edge's, in Unix milliseconds. */
export interface Condition {
  /** Null while its health check passes, and absent if it has never given a verdict. */
  unhealthy_since?: number | null;
  crashes?: number;
  /** When that count last rose. */
  crashed_at?: number;
}

export interface ComparedDevice extends Condition {
  /** Whether it is within the rollout's percent. */
  isReached: boolean;
  accepted_at?: number;
  last_seen: number;
}

export interface SignCount {
  sign: (typeof SIGNS)[number];
  reached: number;
  reached_troubled: number;
  unreached: number;
  unreached_troubled: number;
}

/** One look at both groups. A rollout's looks are numbered from 1. */
export interface Comparison {
  look: number;
  signs: SignCount[];
}

export function conditionAfter(
  before: Condition | undefined,
  { at, healthy, crashes }: PollSeen,
): Condition | undefined {
  if (healthy === undefined && crashes === undefined) return before;
  const condition = { ...before };
  // A trial gives no verdict. If that cleared the last one, an old ailment would seem to come with the firmware.
  if (healthy !== undefined) condition.unhealthy_since = healthy ? null : (before?.unhealthy_since ?? at);
  if (crashes !== undefined) condition.crashes = crashes;
  if (crashes !== undefined && crashes > (before?.crashes ?? crashes)) condition.crashed_at = at;
  return condition;
}

/** Each look uses up some of the guard's false alarms, so they are few. */
export function comparisonInterval({ silence_ms, soak_ms }: Pace): number {
  return Math.max(1000, Math.min(silence_ms, soak_ms) / 6);
}

export function watchEnd(soakBegan: number, pace: Pace): number {
  return soakBegan + pace.soak_ms + Math.min(WATCH.ms, WATCH.looks * comparisonInterval(pace));
}

/**
 * Devices that updated were on recently, so they are no fair match for all the rest. The groups are therefore picked by
 * one rule, heard since `since`, and split by their buckets, which are random. Among the reached, only trouble that
 * follows acceptance counts, which can only flatter the firmware.
 */
export function compare(devices: ComparedDevice[], since: number, silentBefore: number): SignCount[] {
  const [silent, unhealthy, crashed] = [noneWith('silent'), noneWith('unhealthy'), noneWith('crashed')];
  for (const device of devices) {
    const { last_seen, accepted_at = 0, unhealthy_since, crashes, crashed_at = 0 } = device;
    if (last_seen < since) continue;
    const after = Math.max(since, accepted_at);
    add(silent, device, last_seen < silentBefore);
    if (unhealthy_since !== undefined) add(unhealthy, device, (unhealthy_since ?? 0) > after);
    if (crashes !== undefined) add(crashed, device, crashed_at > after + QUICKEST_REBOOT_MS);
  }
  return [silent, unhealthy, crashed];
}

function noneWith(sign: SignCount['sign']): SignCount {
  return { sign, reached: 0, reached_troubled: 0, unreached: 0, unreached_troubled: 0 };
}

function add(count: SignCount, { isReached, accepted_at }: ComparedDevice, isTroubled: boolean): void {
  if (isReached) {
    count.reached++;
    if (isTroubled && accepted_at !== undefined) count.reached_troubled++;
  } else {
    count.unreached++;
    if (isTroubled) count.unreached_troubled++;
  }
}
