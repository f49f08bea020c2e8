import { z } from 'zod';

export const SUIT_ENVELOPE = 'application/suit-envelope+cose';

const created = { created_at: z.int().describe('Unix milliseconds'), created_by: z.string() };
export const warning = z.string().optional().describe('What was accepted, but may not be what you meant');
const release = { hardware: z.string(), slot: z.string(), version: z.string(), epoch: z.int() };

export const uploadPart = z
  .object({ upload_id: z.string(), part_id: z.string(), content_size: z.int(), content_md5: z.string() })
  .meta({ id: 'UploadPart' });

export const upload = z
  .object({ id: z.string(), ...release, ...created, parts: z.array(uploadPart) })
  .meta({ id: 'Upload' });

export const firmware = z
  .object({
    id: z.string().describe('The id of the upload that made it'),
    ...release,
    version_seq: z.int().describe('The only order among versions'),
    download_url: z.string().meta({ 'x-secret': 'link' }),
    content_size: z.int(),
    content_md5: z.string(),
    content_sha256: z.string(),
    manifest_sha256: z.string().optional().describe('Of its signed manifest, if it has one'),
    signed_by: z.string().optional().describe("The hardware's key that verified the manifest when it was attached"),
    pruned_at: z.int().optional().describe('When its image was freed, in Unix milliseconds'),
    ...created,
    warning,
  })
  .meta({ id: 'Firmware' });

export const rollout = z
  .object({
    id: z.int(),
    branch: z.string(),
    percent: z.int(),
    status: z.enum(['active', 'inactive']),
    seed: z.string(),
    stepping_stone: z.boolean(),
    ...created,
    firmware,
    set: z.array(z.int()).optional().describe('The ids of the rollouts that move together, this one included'),
    only: z.string().optional().describe('The selector that it is narrowed to'),
    widening: z
      .object({ only: z.string(), created_by: z.string() })
      .optional()
      .describe('One that waits for an approval'),
    approved_by: z.string().optional(),
    needs_approval: z.boolean().optional().describe("It can't start, or be widened, until a second person approves it"),
    can_resume: z.boolean().optional().describe('In a list: it is superseded, but was paused afterwards'),
    warning,
  })
  .meta({ id: 'Rollout', description: "One record of a rollout's history, with the time and author of that record" });

export const hardware = z
  .object({
    hardware: z.string(),
    attrs: z.record(z.string(), z.unknown()),
    manifest_keys: z.array(z.string()).describe('If there are any, firmware needs a manifest from one of them'),
    vendor: z.string().optional().describe('What those manifests must name'),
    ...created,
  })
  .meta({ id: 'Hardware' });

export const branch = z.object({ branch: z.string() }).meta({ id: 'Branch' });

export const deviceBranch = z
  .object({ hardware: z.string(), deviceid: z.string(), branch: z.string(), warning })
  .meta({ id: 'DeviceBranch' });

export const deviceImport = z
  .object({
    hardware: z.string(),
    branch: z.string(),
    devices: z.int().describe('Distinct ids in the list'),
    changed: z.int().describe('How many of them were not yet assigned to the branch'),
    warning,
  })
  .meta({ id: 'DeviceImport' });

export const done = z.object({ warning }).meta({ id: 'Done' });

export const slotTarget = z
  .object({
    name: z.string(),
    version: z.string(),
    url: z.string(),
    md5: z.string(),
    size: z.int(),
    sha256: z.string(),
    version_seq: z.int(),
    epoch: z.int(),
    manifest_url: z.string().optional().describe('Its SUIT envelope, if it has one'),
  })
  .meta({ id: 'SlotTarget' });

export const targetState = z.object({ slots: z.array(slotTarget) }).meta({ id: 'TargetState' });

export type UploadPart = z.infer<typeof uploadPart>;
export type Upload = z.infer<typeof upload>;
export type Firmware = z.infer<typeof firmware>;
export type Rollout = z.infer<typeof rollout>;
export type Hardware = z.infer<typeof hardware>;
export type Branch = z.infer<typeof branch>;
export type DeviceBranch = z.infer<typeof deviceBranch>;
export type DeviceImport = z.infer<typeof deviceImport>;
export type SlotTarget = z.infer<typeof slotTarget>;
export type TargetState = z.infer<typeof targetState>;
