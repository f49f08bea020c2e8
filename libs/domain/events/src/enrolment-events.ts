import { label, name } from '@pawl/protocol';
import { z } from 'zod';

const enrolment = { enrolment_id: z.string().regex(/^[0-9a-f]{16}$/), hardware: name };

/** The tokens that devices trade for their keys. The claims grow with the fleet, so they stay out of the log. */
export const enrolmentEventSchemas = {
  'enrolment.created': z.strictObject({
    ...enrolment,
    name: label,
    digest: z.string().describe("A hash of 256 random bits, from which the token can't be found"),
    expires_at: z.int().optional().describe('Unix milliseconds'),
    max: z.int().positive().optional().describe('How many devices may claim with it'),
  }),
  'enrolment.revoked': z.strictObject(enrolment),
};
