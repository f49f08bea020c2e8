import { name } from '@pawl/protocol';
import { z } from 'zod';

const count = z.int().nonnegative();

const slice = z.strictObject({
  label: z.string().describe('A label, or pawl/version for the version that the devices came from'),
  value: z.string(),
  selector: z.string().describe('Selects these devices in a halt'),
  devices: count.describe('Those of the slice that have begun'),
  failures: count,
  other_devices: count,
  other_failures: count,
});

const lateFault = z.strictObject({
  sign: z.enum(['silent', 'unhealthy', 'crashed']),
  reached: count.describe('Devices within the percent that could show the sign. In a large fleet, a sample of them.'),
  reached_troubled: count.describe('Those that showed it after they accepted the firmware'),
  unreached: count,
  unreached_troubled: count,
});

/** What a plan knew when it took a step. */
export const stepEvidence = z.strictObject({
  eligible: count,
  offered: count,
  downloading: count,
  in_trial: count,
  updated: count,
  failed: count,
  silent: count,
  failures: count.describe('What the test counted: failed, and silent too while telemetry is live'),
  heard_ms: z.number().describe('For how long telemetry has arrived since the soak began'),
  max_failure_rate: z.number(),
  p_value: z.number().describe('Bounds the chance that firmware within the limit ever looks this bad'),
  slot: name.optional().describe('In a set: the slot whose devices were counted'),
  set_aside: count.optional().describe('Devices that the test left out, since they belong to an earlier stop'),
  slice: slice.optional().describe('At a pause: the slice that best explains the failures, if one does'),
  late_fault: lateFault.optional().describe('At a pause: trouble after acceptance, if that was the cause'),
  commands: z.array(z.string()).optional().describe('With a slice: shell commands that hold it and let the rest go on'),
});

/** What a plan that is reopened after a stop no longer counts. */
export const baseline = z.strictObject({
  updated: count,
  failed: count,
  silent: count,
  slices: z.array(slice.pick({ label: true, value: true })).describe('Those that its stops have named'),
});
