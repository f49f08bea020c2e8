import { REFUSAL_STATUS } from '@pawl/rules';
import { z } from 'zod';

export const PROBLEM_JSON = 'application/problem+json';

/** Every way to be refused, by a rule or by a service, with its HTTP status. The codes are public. */
export const PROBLEM_STATUS = {
  ...REFUSAL_STATUS,
  'bad-request': 400,
  'bad-parameter': 400,
  'bad-header': 400,
  'bad-body': 400,
  'bad-log': 400,
  'md5-mismatch': 400,
  'bad-manifest': 400,
  'bad-signature': 401,
  'bad-enrolment-token': 401,
  'bad-token': 401,
  'bad-link': 403,
  'no-route': 404,
  'no-target': 404,
  'action-not-found': 404,
  contention: 409,
  'log-not-empty': 409,
  'body-too-large': 413,
  'bad-range': 416,
  'idempotency-key-reused': 422,
  'too-many-reports': 429,
  'too-many-claims': 429,
  internal: 500,
  'log-behind': 503,
  unavailable: 503,
  overloaded: 503,
} as const;

export type ProblemCode = keyof typeof PROBLEM_STATUS;

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string().describe('The cause and the way out'),
    code: z.string().describe('A stable name for the cause'),
    upload_id: z.string().optional().describe('With upload-in-progress: the open upload'),
  })
  .meta({ id: 'Problem', description: 'An RFC 9457 problem document' });

export type ProblemDocument = z.infer<typeof problemSchema>;

export class Problem extends Error {
  readonly status: number;

  constructor(
    readonly code: ProblemCode,
    detail: string,
    private readonly facts: Record<string, string> = {},
  ) {
    super(detail);
    this.status = PROBLEM_STATUS[code];
  }

  get headers(): Record<string, string> {
    return {
      'content-type': PROBLEM_JSON,
      ...(this.code === 'unauthorized' && { 'www-authenticate': 'Bearer' }),
      ...(this.code === 'too-many-reports' && { 'retry-after': '60' }),
      ...(this.code === 'too-many-claims' && { 'retry-after': '5' }),
      ...(this.code === 'overloaded' && { 'retry-after': '30' }),
      ...(this.code === 'unavailable' && { 'retry-after': '2' }),
    };
  }

  toJSON(): ProblemDocument {
    const { code, status, message: detail } = this;
    const title = code.charAt(0).toUpperCase() + code.slice(1).replaceAll('-', ' ');
    return { type: `urn:pawl:problem:${code}`, title, status, detail, code, ...this.facts };
  }
}
