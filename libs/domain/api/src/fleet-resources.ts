import { z } from 'zod';
import { warning } from './resources.ts';

const time = z.int().describe('Unix milliseconds');
const failure = z
  .object({
    reason: z.string(),
    detail: z.string(),
    output: z.string().optional().describe('The last lines that RAUC or the health check printed'),
  })
  .nullable();
const labels = z.record(z.string(), z.string());
const written = { position: z.int(), created_at: time, created_by: z.string() };
const status = z.enum(['active', 'inactive']);
const estimated = z.boolean().describe('Whether known devices were counted from a sample, as in a large fleet');

export const ATTEMPT_STAGES = ['offered', 'downloading', 'in_trial', 'updated', 'failed', 'silent'] as const;

export const device = z
  .object({
    hardware: z.string(),
    deviceid: z.string(),
    branch: z.string(),
    last_seen: time,
    shared_id: z.boolean().describe('Whether two devices seem to have used this id in the last week'),
    blocked: z.boolean(),
    labels: labels.optional().describe('Absent if it states none'),
    key_id: z.string().nullable().describe('Of the fleet key behind its last poll'),
    slots: z.array(
      z.object({
        slot: z.string(),
        version: z.string().nullable().describe('What its last poll said that it runs'),
        report: z
          .object({ version: z.string(), state: z.string(), failure, at: time })
          .nullable()
          .describe('Its latest report'),
      }),
    ),
  })
  .meta({ id: 'Device' });

export const versionCount = z
  .object({ slot: z.string(), version: z.string().nullable(), devices: z.int() })
  .meta({ id: 'VersionCount' });

export const labelCount = z
  .object({ key: z.string(), value: z.string(), devices: z.int(), estimated })
  .meta({ id: 'LabelCount' });

export const failureGroup = z
  .object({
    failure: failure.unwrap().describe('That of the first of `deviceids`'),
    devices: z.int(),
    deviceids: z.array(z.string()).describe('Up to 10 of them'),
    estimated,
  })
  .meta({ id: 'FailureGroup' });

const fetched = z.object({
  bytes: z.int().describe('In all, at any stage. It stops at 2^53 - 1.'),
  devices: z.int().describe('Those that told how much they fetched'),
  mean_bytes: z.int().nullable().describe('For one of them that updated. Null until one has.'),
  mean_share: z.number().nullable().describe("That mean over the image's size. Retries can take it past 1."),
});

export const rolloutFunnel = z
  .object({
    rollout_id: z.int(),
    hardware: z.string(),
    slot: z.string(),
    branch: z.string(),
    version: z.string(),
    percent: z.int(),
    status,
    only: z.string().optional().describe('The selector that the rollout is narrowed to'),
    eligible: z.int(),
    offered: z.int(),
    downloading: z.int(),
    in_trial: z.int(),
    updated: z.int(),
    failed: z.int(),
    silent: z.int(),
    estimated,
    reasons: z.array(
      z.object({
        reason: z.string(),
        failed: z.boolean().describe('False for what only holds devices up'),
        devices: z.int(),
      }),
    ),
    fetched: fetched.nullable().describe('What devices say they fetched of the image. Null until one does.'),
  })
  .meta({ id: 'RolloutFunnel' });

export const attempt = z
  .object({
    rollout_id: z.int(),
    deviceid: z.string(),
    version: z.string(),
    stage: z.enum(ATTEMPT_STAGES),
    failure,
    heard_at: time,
    fetched_bytes: z.int().nullable().describe('What it says it fetched of the image, over all its tries'),
  })
  .meta({ id: 'Attempt', description: "One device's way through one rollout" });

export const deviceEvent = z
  .object({
    at: time,
    branch: z.string().describe("The rollout's, or the one that the device was moved to"),
    slot: z.string().optional(),
    attempt: attempt.optional().describe('The last that was heard of it in one rollout. Without it, this is a move.'),
    created_by: z.string().optional().describe('Who moved it'),
  })
  .meta({ id: 'DeviceEvent' });

export const deviceCount = z
  .object({ devices: z.int().describe('Those that were heard from in the last week'), estimated })
  .meta({ id: 'DeviceCount' });

export const impact = z
  .object({
    rollout_id: z.int(),
    percent: z.int(),
    known_devices: z.int().describe("Devices of the rollout's slot and branch that were heard from in the last week"),
    devices: z.int().describe('Those of them that the step would newly send firmware to'),
    bytes: z.int().describe('What they would download'),
    estimated,
    warning,
  })
  .meta({ id: 'Impact' });

const record = z.object({
  ...written,
  rollout_id: z.int(),
  branch: z.string(),
  version: z.string(),
  percent: z.int(),
  status,
  seed: z.string(),
  only: z.string().optional(),
  evidence: z.record(z.string(), z.unknown()).nullable().describe('What a plan acted on'),
  approval: z.object(written).optional().describe('By the second person, if there was one'),
});

export const explanation = z
  .object({
    hardware: z.string(),
    deviceid: z.string(),
    slot: z.string(),
    position: z.int().describe('The last event that counts'),
    branch: z.string(),
    bucket: z.int().nullable().describe("Under the deciding record's seed, or else the newest rollout's"),
    installed: z.string().nullable(),
    labels: labels.optional(),
    passed_over: z
      .array(z.object({ rollout_id: z.int(), version: z.string(), only: z.string(), failed_term: z.string() }))
      .optional()
      .describe("Newer rollouts whose selector it doesn't match"),
    outcome: z.enum(['offer', 'hold', 'unknown']),
    version: z.string().nullable().describe('What is offered'),
    hold: z
      .enum([
        'blocked',
        'halted',
        'paused',
        'downgrade',
        'stone-paused',
        'stone-may-downgrade',
        'set-incomplete',
        'failed-before',
      ])
      .nullable(),
    stone: z.boolean().describe("Whether a stepping stone is offered in place of the record's version"),
    record: record.nullable(),
    stone_record: record.optional().describe('Of the stepping stone that is offered, or that holds the device'),
    missing_member: z
      .object({ rollout_id: z.int(), slot: z.string(), version: z.string() })
      .optional()
      .describe("With set-incomplete: the part of the set that the device can't have"),
    halt: z
      .object({
        ...written,
        reason: z.string().nullable(),
        only: z.string().optional(),
        deviceid: z.string().optional(),
      })
      .nullable(),
    attempt: attempt.nullable().describe('What the device made of that rollout. Only for the present.'),
    failed_alike: z.int().optional().describe('How many other devices failed as it did'),
    summary: z.array(z.string()).describe('All this in sentences'),
    warning,
  })
  .meta({ id: 'Explanation' });

export type Device = z.infer<typeof device>;
export type VersionCount = z.infer<typeof versionCount>;
export type RolloutFunnel = z.infer<typeof rolloutFunnel>;
export type Attempt = z.infer<typeof attempt>;
export type DeviceEvent = z.infer<typeof deviceEvent>;
export type DeviceCount = z.infer<typeof deviceCount>;
export type Impact = z.infer<typeof impact>;
export type Explanation = z.infer<typeof explanation>;
export type LabelCount = z.infer<typeof labelCount>;
export type FailureGroup = z.infer<typeof failureGroup>;
