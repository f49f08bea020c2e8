import { ACTION_STATES } from '@pawl/rules';
import { z } from 'zod';

const time = z.int().describe('Unix milliseconds');

export const hawkbitHardware = z
  .object({
    hardware: z.string(),
    tenant: z.string(),
    slot: z.string(),
    gateway_token: z.boolean().describe('Whether its tenant has one'),
    enabled_at: time,
    enabled_by: z.string(),
  })
  .meta({ id: 'HawkbitHardware' });

export const hawkbitGateway = z
  .object({
    tenant: z.string(),
    hardware: z.string().describe('Of the devices that are new to the tenant'),
    token: z.string().optional().describe('Shown once, and only if Pawl made it').meta({ 'x-secret': 'once' }),
  })
  .meta({ id: 'HawkbitGateway' });

export const hawkbitImport = z
  .object({ hardware: z.string(), devices: z.int().describe('How many the list had') })
  .meta({ id: 'HawkbitImport' });

export const hawkbitAction = z
  .object({
    action_id: z.int(),
    deviceid: z.string(),
    slot: z.string(),
    version: z.string(),
    rollout_id: z.int(),
    state: z.enum(ACTION_STATES),
    detail: z.string().optional().describe("The device's last words on it, or why Pawl ended it"),
    created_at: time,
    updated_at: time,
  })
  .meta({ id: 'HawkbitAction' });

export const hawkbitDevice = z
  .object({
    deviceid: z.string(),
    version: z.string().optional().describe('What it is taken to run'),
    imported_token: z.boolean(),
    attributes: z.record(z.string(), z.string()),
    labels: z.record(z.string(), z.string()).describe('The attributes that selectors see'),
    failed_versions: z.array(z.string()).describe('These are not offered to it again'),
    action: hawkbitAction.optional().describe('Its latest'),
  })
  .meta({ id: 'HawkbitDevice' });

export type HawkbitHardware = z.infer<typeof hawkbitHardware>;
export type HawkbitGateway = z.infer<typeof hawkbitGateway>;
export type HawkbitImport = z.infer<typeof hawkbitImport>;
export type HawkbitAction = z.infer<typeof hawkbitAction>;
export type HawkbitDevice = z.infer<typeof hawkbitDevice>;
