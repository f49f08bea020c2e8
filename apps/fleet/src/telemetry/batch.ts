import type { DeviceReports, PollSeen, Telemetry } from '@pawl/events';
import * as rules from '@pawl/rules';
import { shardOf, SHARDS } from './locks.ts';

/** With fewer devices, a transaction's own cost begins to show. */
const DEVICES_PER_BATCH = 600;

/** The changes to each row, in the order in which they came. */
export class Changes<Key, Row> {
  readonly byRow = new Map<string, { key: Key; steps: ((row: Row) => Row)[] }>();

  add(id: string, key: Key, step: (row: Row) => Row): void {
    const entry = this.byRow.get(id) ?? { key, steps: [] };
    entry.steps.push(step);
    this.byRow.set(id, entry);
  }

  get keys(): Key[] {
    return Array.from(this.byRow.values(), ({ key }) => key);
  }
}

export interface DeviceKey {
  hardware: string;
  deviceid: string;
}

export interface AttemptKey {
  rollout_id: number;
  deviceid: string;
}

/** What a device said of itself in a poll that offered it a rollout. The version that it ran is among the labels. */
export interface FirstOffer {
  rollout_id: number;
  at: number;
  labels: Record<string, string>;
}

export const deviceId = ({ hardware, deviceid }: DeviceKey): string => `${hardware}/${deviceid}`;
const attemptId = ({ rollout_id, deviceid }: AttemptKey): string => `${rollout_id}/${deviceid}`;

/** Splits telemetry into batches that share no shard, so that they can be written side by side. */
export function batchesOf(messages: Telemetry[]): Batch[] {
  const size = messages.reduce((sum, { data }) => sum + ('polls' in data ? data.polls : data.devices).length, 0);
  const count = Math.ceil(size / DEVICES_PER_BATCH);
  const batches: (Batch | undefined)[] = [];
  function batchOf({ deviceid }: DeviceKey): Batch {
    const shard = shardOf(deviceid);
    const batch = (batches[Math.floor((shard * count) / SHARDS)] ??= new Batch());
    batch.shards.add(shard);
    return batch;
  }

  for (const { type, data, time } of messages) {
    const at = Date.parse(time);
    if (type === 'devices.reported') for (const reports of data.devices) batchOf(reports).addReports(reports, at);
    else for (const poll of data.polls) batchOf(poll).addPoll(poll);
  }
  return batches.filter((batch) => batch !== undefined);
}

/** The telemetry of some shards, sorted by the rows that it touches. */
export class Batch {
  readonly shards = new Set<number>();
  readonly devices = new Changes<DeviceKey, rules.DeviceRecord>();
  readonly attempts = new Changes<AttemptKey, rules.Attempt | undefined>();
  /** The first in this batch, for each attempt. */
  readonly offers = new Map<string, FirstOffer>();

  addPoll(poll: PollSeen): void {
    const { hardware, deviceid, at } = poll;
    this.devices.add(deviceId(poll), { hardware, deviceid }, (device) => rules.deviceAfterPoll(device, poll));
    const reports = poll.instance !== undefined;
    for (const { installed, offered, running } of poll.slots) {
      if (offered !== undefined) this.addOffer(offered, poll, installed);
      this.addAttempt(offered, deviceid, (attempt) =>
        rules.afterPoll(attempt ?? rules.newAttempt(at), { runsIt: false, reports }, at),
      );
      this.addAttempt(
        running,
        deviceid,
        (attempt) => attempt && rules.afterPoll(attempt, { runsIt: true, reports }, at),
      );
    }
  }

  private addOffer(rollout_id: number, { deviceid, at, labels }: PollSeen, installed: string | undefined): void {
    const id = attemptId({ rollout_id, deviceid });
    if (this.offers.has(id)) return;
    const version = installed === undefined ? undefined : { [rules.VERSION_KEY]: installed };
    this.offers.set(id, { rollout_id, at, labels: { ...labels, ...version } });
  }

  addReports({ hardware, deviceid, instance, reports }: DeviceReports, at: number): void {
    const key = { hardware, deviceid };
    this.devices.add(deviceId(key), key, (device) => rules.deviceAfterReports(device, instance, reports, at));
    for (const report of reports) {
      this.addAttempt(report.rollout_id, deviceid, (attempt) =>
        rules.afterReport(attempt ?? rules.newAttempt(at), instance, report, at),
      );
    }
  }

  private addAttempt(
    rollout_id: number | undefined,
    deviceid: string,
    step: (attempt: rules.Attempt | undefined) => rules.Attempt | undefined,
  ): void {
    if (rollout_id !== undefined)
      this.attempts.add(attemptId({ rollout_id, deviceid }), { rollout_id, deviceid }, step);
  }
}
