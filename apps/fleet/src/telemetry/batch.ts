import type { DeviceReports, PollSeen, Telemetry } from '@pawl/events';
import * as rules from '@pawl/rules';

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
export const attemptId = ({ rollout_id, deviceid }: AttemptKey): string => `${rollout_id}/${deviceid}`;

/** A batch of telemetry, sorted by the rows that it touches. */
export class Batch {
  readonly devices = new Changes<DeviceKey, rules.DeviceRecord>();
  readonly attempts = new Changes<AttemptKey, rules.Attempt | undefined>();
  /** The first in this batch, for each attempt. */
  readonly offers = new Map<string, FirstOffer>();
  /** When each hardware was heard. */
  readonly heard = new Map<string, Set<number>>();

  constructor(messages: Telemetry[]) {
    for (const { type, data, time } of messages) {
      const at = Date.parse(time);
      if (type === 'devices.reported') for (const reports of data.devices) this.addReports(reports, at);
      else for (const poll of data.polls) this.addPoll(poll);

      for (const hardware of type === 'devices.reported' ? data.devices.map((device) => device.hardware) : data.heard) {
        this.heard.set(hardware, (this.heard.get(hardware) ?? new Set<number>()).add(at));
      }
    }
  }

  private addPoll(poll: PollSeen): void {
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

  private addReports({ hardware, deviceid, instance, reports }: DeviceReports, at: number): void {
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
