import { deviceId, name, version } from '@pawl/protocol';
import { z } from 'zod';
import { accessEventSchemas } from './access-events.ts';
import { enrolmentEventSchemas } from './enrolment-events.ts';
import { baseline, stepEvidence } from './guard-evidence.ts';
import { hawkbitEventSchemas } from './hawkbit-events.ts';

/** Keeps the largest event well under the 1 MiB that NATS carries by default. */
export const MAX_DEVICES_PER_EVENT = 1000;

const count = z.int().nonnegative();
const md5 = z.string().regex(/^[0-9a-f]{32}$/);
const sha256 = z.string().regex(/^[0-9a-f]{64}$/);

const release = { hardware: name, slot: name, version };
const upload = { upload_id: z.string(), ...release };
const image = { content_size: count, content_md5: md5, content_sha256: sha256, image_key: z.string() };
const rollout = { rollout_id: count, ...release, branch: name };
const only = z.string().describe("A selector on devices' labels");
const haltScope = {
  hardware: name,
  slot: name.optional(),
  branch: name.optional(),
  only: only.optional(),
  deviceid: deviceId.optional(),
};
const protection = z.strictObject({ branch: name, hardware: name.optional().describe('Every hardware, if absent') });
const step = z.strictObject({ ...rollout, percent: z.int().min(1).max(100) });

const plannableStep = step.extend({ evidence: stepEvidence.optional() });

const planSettings = z.strictObject({
  steps: z.array(step.shape.percent).min(1),
  soak_ms: count,
  silence_ms: count,
  max_failure_rate: z.number().min(0).lt(1),
  start_at: count.optional().describe('Unix milliseconds'),
  hours: z.string().optional(),
  timezone: z.string(),
});

/** The `data` of each event type. These are public and stored for good: add to them, but never change one. */
export const eventSchemas = {
  'hardware.created': z.strictObject({ hardware: name, attrs: z.record(z.string(), z.unknown()) }),
  'hardware.manifests_required': z.strictObject({
    hardware: name,
    vendor: z.string().optional(),
    keys: z.array(z.strictObject({ key_id: z.string(), public_key: z.string() })).describe('None lifts the demand'),
  }),

  'upload.started': z.strictObject({ ...upload, epoch: count }),
  'upload.part_added': z.strictObject({
    upload_id: z.string(),
    part: count,
    content_size: count,
    content_md5: md5,
    content_crc32: count,
    part_key: z.string(),
  }),
  'upload.completed': z.strictObject({ ...upload, epoch: count, ...image }),
  'upload.deleted': z.strictObject({ ...upload, reason: z.enum(['requested', 'abandoned']) }),

  'firmware.registered': z.strictObject({ ...upload, epoch: count, ...image, version_seq: count }),
  'firmware.manifest_attached': z.strictObject({
    ...upload,
    version_seq: count,
    manifest: z.base64().describe('A SUIT envelope'),
    manifest_sha256: sha256,
    signed_by: z.string().optional().describe("The hardware's key that verified it, if it had any"),
  }),
  'firmware.deleted': z.strictObject({ ...upload, version_seq: count }),
  'firmware.pruned': z.strictObject({ ...upload, version_seq: count }),

  'rollout.created': z.strictObject({
    ...rollout,
    version_seq: count,
    epoch: count,
    seed: z.string(),
    stepping_stone: z.boolean(),
    only: only.optional(),
    set: z
      .array(z.strictObject({ rollout_id: count, slot: name, version, version_seq: count }))
      .min(2)
      .optional()
      .describe('The rollouts that move together, this one included'),
  }),
  'rollout.approved': z.strictObject(rollout),
  'rollout.expanded': plannableStep,
  'rollout.paused': plannableStep,
  'rollout.resumed': step,
  'rollout.activated': plannableStep
    .extend({ only })
    .describe(
      'The expand or resume of a narrowed rollout. A reader that knows no selectors must not take it for one to all.',
    ),
  'rollout.widening_requested': z.strictObject({ ...rollout, only }),
  'rollout.widened': z.strictObject({ ...rollout, only: only.describe('An empty selector is everyone') }),

  'plan.set': z.strictObject({
    ...rollout,
    settings: planSettings,
    baseline: baseline.optional().describe('Set when a resume reopens a plan that its guard had stopped'),
  }),
  'plan.cancelled': z.strictObject({ ...rollout, reason: z.enum(['requested', 'paused']) }),

  'halt.declared': z.strictObject({ ...haltScope, reason: z.string().optional() }),
  'halt.released': z.strictObject(haltScope),
  'halt.eased': z
    .strictObject(haltScope)
    .describe('A halt is released, and another of its slot and branch stays. The last one is halt.released.'),

  'branch.created': z.strictObject({ branch: name }),
  'branch.protected': protection,
  'branch.unprotected': protection,
  'branch.devices_added': z.strictObject({
    hardware: name,
    branch: name,
    deviceids: z.array(deviceId).min(1).max(MAX_DEVICES_PER_EVENT),
  }),
  'branch.device_removed': z.strictObject({ hardware: name, deviceid: deviceId }),

  'device.blocked': z.strictObject({ hardware: name, deviceid: deviceId, reason: z.string().optional() }),
  'device.unblocked': z.strictObject({ hardware: name, deviceid: deviceId }),
  'device.reset': z.strictObject({ hardware: name, deviceid: deviceId }),
  'device.decommissioned': z.strictObject({ hardware: name, deviceid: deviceId }),

  ...enrolmentEventSchemas,

  'fleet_key.adopted': z.strictObject({ key_id: z.string() }),
  'fleet_key.retired': z.strictObject({ key_id: z.string(), accepted_until: count.describe('Unix milliseconds') }),

  'webhook.added': z.strictObject({
    webhook_id: z.string(),
    origin: z.string().describe("The URL's scheme, host and port. The rest is often a secret."),
    types: z.array(z.string()).optional().describe('Types of event, or the parts before their dots'),
    format: z.enum(['cloudevents', 'slack']),
  }),
  'webhook.removed': z.strictObject({ webhook_id: z.string() }),

  ...hawkbitEventSchemas,
  ...accessEventSchemas,
};

export type EventType = keyof typeof eventSchemas;
export type EventData<Type extends EventType> = z.infer<(typeof eventSchemas)[Type]>;

/** Something that has been decided, before the log gives it a place. */
export type PawlEvent<Type extends EventType = EventType> = { [T in Type]: { type: T; data: EventData<T> } }[Type];
