import { eventSchemas } from '@pawl/events';
import { PLAN_STATES } from '@pawl/rules';
import { z } from 'zod';

const settings = z.object(eventSchemas['plan.set'].shape.settings.shape).meta({ id: 'PlanSettings' });
const evidence = z.object(eventSchemas['rollout.paused'].shape.evidence.unwrap().shape).meta({ id: 'PlanEvidence' });

export const planStatus = z
  .object({
    rollout_id: z.int(),
    state: z.enum(PLAN_STATES),
    detail: z.string().describe('What the plan waits for, or why it ended'),
    settings: settings.optional(),
    evidence: evidence.optional().describe('What the guard sees now, or what it saw when it paused the rollout'),
    settled: z
      .boolean()
      .optional()
      .describe('Once it is done: whether the devices of its last step have had their say'),
    commands: z
      .array(z.string())
      .optional()
      .describe('While it is stopped for a slice: shell commands that hold the slice and let the rest go on'),
  })
  .meta({ id: 'PlanStatus' });

export const halt = z
  .object({
    hardware: z.string(),
    slot: z.string().optional().describe('Every slot, if absent'),
    branch: z.string().optional().describe('Every branch, if absent'),
    only: z.string().optional().describe('Only the devices that match this selector'),
    deviceid: z.string().optional().describe('Only this device'),
    reason: z.string().optional(),
    created_at: z.int().describe('Unix milliseconds'),
    created_by: z.string(),
    warning: z.string().optional().describe('After a release: says that this halt still holds some of the devices'),
  })
  .meta({ id: 'Halt' });
