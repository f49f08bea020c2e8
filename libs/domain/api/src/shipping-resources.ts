import { z } from 'zod';
import { warning } from './resources.ts';

const SHIPMENT_STATES = [
  'dry-run',
  'needs-approval',
  'active',
  'paused',
  'superseded',
  'waiting',
  'suspended',
  'stopped',
  'done',
  'cancelled',
] as const;

const reach = z.object({
  known_devices: z.int().describe('Devices of these slots and this branch that were heard from in the last week'),
  devices: z.int().describe('Those of them for which some of the firmware is a step forward'),
  estimated: z.boolean().describe('Whether they were counted from a sample, as in a large fleet'),
});

export const shipment = z
  .object({
    rollout_ids: z.array(z.int()).describe('In the order of the slots. A dry run gives only those that exist.'),
    state: z.enum(SHIPMENT_STATES).describe("Under a plan, the plan's state"),
    detail: z.string().describe('Where it stands, or in a dry run what would happen'),
    reach: reach.optional().describe("In a dry run, unless the fleet service doesn't answer"),
    warning,
  })
  .meta({ id: 'Shipment' });

export const protection = z
  .object({
    branch: z.string(),
    hardware: z.string().optional().describe('Every hardware, if absent'),
    created_at: z.int().describe('Unix milliseconds'),
    created_by: z.string(),
    warning,
  })
  .meta({ id: 'Protection' });

export const pruning = z
  .object({
    firmware: z.array(z.object({ slot: z.string(), version: z.string(), version_seq: z.int(), content_size: z.int() })),
    bytes: z.int().describe('Of all those images'),
  })
  .meta({ id: 'Pruning' });

export type Shipment = z.infer<typeof shipment>;
export type Protection = z.infer<typeof protection>;
export type Pruning = z.infer<typeof pruning>;
