import { ENROLMENT_STATUSES } from '@pawl/rules';
import { z } from 'zod';

const time = z.int().describe('Unix milliseconds');

export const enrolment = z
  .object({
    id: z.string(),
    hardware: z.string(),
    name: z.string(),
    status: z.enum(ENROLMENT_STATUSES).describe('Only an active token lets a new device in'),
    claims: z.int().describe('How many devices have claimed an id with it'),
    max: z.int().optional().describe('How many may. Any number, if absent.'),
    expires_at: time.optional(),
    created_at: time,
    created_by: z.string(),
    token: z
      .string()
      .optional()
      .describe('For the factory image. It is shown once, when it is created.')
      .meta({ 'x-secret': 'once' }),
  })
  .meta({ id: 'Enrolment' });

export type Enrolment = z.infer<typeof enrolment>;
