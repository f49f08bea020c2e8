import type { PollSeen } from '@pawl/events';
import type { Labels, Report } from '@pawl/protocol';
import { conditionAfter, type Condition } from './comparison.ts';

/** A device can't grow its record by inventing slots. */
const MAX_SLOTS = 32;
/** A version that comes back this often, with no report to explain it, is two devices taking turns. */
const FLIPS_OF_TWINS = 3;

export interface SlotRecord {
  /** What the device last said that it runs, and when. */
  installed?: string;
  installed_at?: number;
  previous?: string;
  flips?: number;
  /** Its latest report. */
  report?: Omit<Report, 'slot'> & { instance: string; at: number };
}

export interface DeviceRecord {
  last_seen: number;
  slots: Record<string, SlotRecord>;
  /** As its last poll stated them. Absent if it has none. */
  labels?: Labels;
  /** Absent until a poll tells of its health or its reboots. */
  condition?: Condition;
  instance?: string;
  past_instance?: string;
  /** Of the fleet key behind its last poll. */
  key_id?: string;
  /** When it last looked like two devices with one id. */
  shared_at?: number;
}

export function newDevice(): DeviceRecord {
  return { last_seen: 0, slots: {} };
}

export function deviceAfterPoll(before: DeviceRecord, poll: PollSeen): DeviceRecord {
  const { at, instance, key_id, labels, slots } = poll;
  const device = contacted(before, instance, at);
  if (at >= before.last_seen || !before.key_id) device.key_id = key_id;
  // A report may have moved `last_seen` past a poll that was on its way.
  if (at >= lastPolled(before)) Object.assign(device, { labels, condition: conditionAfter(before.condition, poll) });
  for (const { slot, installed } of slots) {
    changeSlot(device, slot, (record) => withInstalled(record, installed, at));
    const flips = device.slots[slot]?.flips ?? 0;
    if (flips >= FLIPS_OF_TWINS && flips > (before.slots[slot]?.flips ?? 0)) device.shared_at = at;
  }
  return device;
}

export function deviceAfterReports(
  before: DeviceRecord,
  instance: string,
  reports: Report[],
  at: number,
): DeviceRecord {
  const device = contacted(before, instance, at);
  for (const { slot, seq, version, state, failure } of reports) {
    changeSlot(device, slot, (record) => {
      const last = record.report;
      if (last && (last.instance === instance ? seq <= last.seq : at < last.at)) return record;
      // A report may have waited offline for weeks, so only polls say what is installed.
      const cause = failure && { reason: failure.reason, detail: failure.detail };
      return { ...record, flips: 0, report: { seq, version, state, failure: cause, instance, at } };
    });
  }
  return device;
}

function lastPolled({ slots }: DeviceRecord): number {
  return Math.max(0, ...Object.values(slots).map(({ installed_at = 0 }) => installed_at));
}

function contacted(before: DeviceRecord, instance: string | undefined, at: number): DeviceRecord {
  const device = { ...before, slots: { ...before.slots }, last_seen: Math.max(before.last_seen, at) };
  if (!instance || instance === before.instance || at <= before.last_seen) return device;
  // A device that loses its state gets a new instance, but never its old one back.
  if (instance === before.past_instance) device.shared_at = at;
  return { ...device, instance, past_instance: before.instance };
}

function withInstalled(record: SlotRecord, installed: string | undefined, at: number): SlotRecord {
  if (at <= (record.installed_at ?? 0)) return record;
  if (installed === record.installed) return { ...record, installed_at: at };
  const flips = installed !== undefined && installed === record.previous ? (record.flips ?? 0) + 1 : 0;
  return { ...record, installed, installed_at: at, previous: record.installed, flips };
}

function changeSlot({ slots }: DeviceRecord, slot: string, change: (record: SlotRecord) => SlotRecord): void {
  const record = Object.hasOwn(slots, slot) ? slots[slot] : undefined;
  if (record ?? Object.keys(slots).length < MAX_SLOTS) slots[slot] = change(record ?? {});
}
