import * as z from 'zod';
import { name, version } from './names.ts';

export const INSTANCE_PATTERN = /^[0-9a-z]{1,32}$/;
export const REPORT_PATH = '/firmware/1.x/report';

export const REPORT_LIMITS = {
  perRequest: 32,
  detailLength: 300,
  outputLength: 2000,
  bodyBytes: 64 * 1024,
  requestsPerMinute: 30,
  /** The largest image, sixteen times over. */
  fetchedBytes: 2 ** 40,
};

const FETCHED_FAULT = `must be a whole number from 0 to ${REPORT_LIMITS.fetchedBytes}`;

/** Names one agent's state. It tells a device that has lost its state, or two that share an id, from a late report. */
export const instance = z.string().regex(INSTANCE_PATTERN, { error: 'must be 1 to 32 lowercase letters or digits' });

export const report = z.object({
  seq: z.int().positive({ error: 'must be 1 or more' }).describe('Rises with each report of one instance'),
  slot: name,
  version,
  state: z
    .enum(['READY', 'WRITING', 'CANDIDATE', 'STAGED', 'TRIAL', 'REJECTED', 'FAILED', 'UPDATED'], {
      error: 'must be a state of the firmware store',
    })
    .describe('The state that this version is in now'),
  failure: z
    .object({
      reason: z.string().regex(/^[A-Z][A-Z0-9_]{0,31}$/, { error: 'must be up to 32 capitals, digits and "_"' }),
      detail: z
        .string()
        .max(REPORT_LIMITS.detailLength, { error: `must be at most ${REPORT_LIMITS.detailLength} characters` })
        .regex(/^[^\p{Cc}\p{Cs}]*$/u, { error: 'must be valid Unicode without control characters' }),
      output: z
        .string()
        .max(REPORT_LIMITS.outputLength, { error: `must be at most ${REPORT_LIMITS.outputLength} characters` })
        .regex(/^(?:[^\p{Cc}\p{Cs}]|\n)*$/u, {
          error: 'must be valid Unicode, with no control character but line feeds',
        })
        .optional()
        .describe('The last lines that RAUC or the health check printed'),
    })
    .optional()
    .describe('Why it failed; in another state than REJECTED or FAILED, what keeps it from going on'),
  fetched_bytes: z
    .int({ error: FETCHED_FAULT })
    .min(0, { error: FETCHED_FAULT })
    .max(REPORT_LIMITS.fetchedBytes, { error: FETCHED_FAULT })
    .optional()
    .describe("All the bytes of this version's image that the device has fetched so far, over all its tries"),
});

export const reportBody = z.object({
  instance,
  reports: z
    .array(report)
    .min(1, { error: 'must not be empty' })
    .max(REPORT_LIMITS.perRequest, { error: `must hold at most ${REPORT_LIMITS.perRequest} reports` }),
});

export type Report = z.infer<typeof report>;
export type ReportBody = z.infer<typeof reportBody>;
