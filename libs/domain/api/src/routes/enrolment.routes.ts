import { label, name } from '@pawl/protocol';
import { z } from 'zod';
import { enrolment } from '../enrolment-resources.ts';
import { integer, page } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/enrolment_pb.ts';
import type { RouteSpec } from '../route.ts';

const id = z
  .string()
  .regex(/^[0-9a-f]{16}$/, { error: "must be an enrolment token's id, as the list of them has it" })
  .meta({ writeOnly: true });
const anyHardware = name.optional().describe('Needed unless your role covers every hardware');
const response = { json: enrolment, proto: proto.EnrolmentSchema };

export const enrolmentRoutes = {
  createEnrolment: {
    methods: ['POST'],
    path: '/v2/enrolment/create',
    summary: 'Create a token that new devices trade for their own keys',
    permission: 'provision',
    query: z.object({
      hardware: name,
      name: label.describe('What it is for, such as a factory or a batch'),
      lifetime_ms: integer(1, 3650 * 86_400_000)
        .optional()
        .describe('If absent, it lasts until it is revoked'),
      max: integer(1).optional().describe('How many devices may claim with it (default: any number)'),
    }),
    response,
    problems: ['unknown-hardware', 'no-new-fleet-key'],
  },
  listEnrolments: {
    methods: ['GET'],
    path: '/v2/enrolment/list',
    summary: 'List the enrolment tokens and how many claims each has had, oldest first',
    permission: 'view',
    query: z.object({ hardware: anyHardware, ...page }),
    response: { json: z.array(enrolment), proto: proto.EnrolmentListSchema },
    problems: ['unknown-hardware'],
  },
  revokeEnrolment: {
    methods: ['POST'],
    path: '/v2/enrolment/revoke',
    summary: 'Stop new claims with a token. Devices keep the keys that they have.',
    permission: 'provision',
    query: z.object({ hardware: anyHardware, id }),
    response,
    problems: ['unknown-hardware', 'enrolment-not-found'],
  },
} as const satisfies Record<string, RouteSpec>;
