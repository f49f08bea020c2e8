import { deviceId, FAILURES, instance, name, report, version } from '@pawl/protocol';
import { z } from 'zod';
import type { CLOUD_EVENT } from './envelope.ts';

const device = { hardware: name, deviceid: deviceId };
const rolloutId = z.int().positive();

const poll = z.object({
  ...device,
  at: z.int().describe("Unix milliseconds, by the edge's clock"),
  instance: instance.optional(),
  key_id: z.string().optional().describe('Of the fleet key that its own key comes from'),
  labels: z.record(z.string(), z.string()).optional().describe('Absent if it states none'),
  healthy: z.boolean().optional().describe("Its health check's verdict on firmware that it has accepted"),
  crashes: z.int().optional().describe('Its unplanned reboots so far'),
  slots: z.array(
    z.object({
      slot: name,
      installed: version.optional(),
      running: rolloutId.optional().describe("The installed version's rollout on the device's branch"),
      offered: rolloutId.optional().describe('The rollout whose firmware it was offered, if it runs something else'),
    }),
  ),
});

const deviceReports = z.object({
  ...device,
  instance,
  reports: z.array(
    report.extend({ rollout_id: rolloutId.optional().describe("The version's rollout on the device's branch") }),
  ),
});

/** The `data` of each kind of telemetry. It is too much for the log, so it has a stream of its own, with a limit. */
export const telemetrySchemas = {
  'devices.polled': z.object({
    polls: z.array(poll).describe('A poll that repeats the one before is left out, for up to five minutes'),
    heard: z.array(name).describe('Each hardware that any poll came from'),
  }),
  'devices.reported': z.object({ devices: z.array(deviceReports) }),
};

/** The failures that this release knows, for those who read telemetry. A device may give any other reason. */
export const KNOWN_REASONS = Object.fromEntries(
  [...FAILURES].map(([reason, { countsAsFailed }]) => [reason, { counts_as_failed: countsAsFailed }]),
);

export type TelemetryType = keyof typeof telemetrySchemas;
export type DeviceReports = z.infer<typeof deviceReports>;
export type PollSeen = z.infer<typeof poll>;

/** A CloudEvent 1.0. Its `time` is the edge's, since a device's clock may say anything. */
export type Telemetry<Type extends TelemetryType = TelemetryType> = {
  [T in Type]: typeof CLOUD_EVENT & { id: string; type: T; time: string; data: z.infer<(typeof telemetrySchemas)[T]> };
}[Type];
