import type { Evidence, EvidenceRequest } from '@pawl/rules';
import { Inquiry } from './inquiry.ts';

/** The planner asks, and the fleet service answers. */
export const evidenceInquiry = new Inquiry<EvidenceRequest, Evidence>(
  'evidence',
  'The fleet service gives no evidence, so plans wait',
  5000,
);
