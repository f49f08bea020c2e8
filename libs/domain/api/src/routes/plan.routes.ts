import { deviceId, name } from '@pawl/protocol';
import { z } from 'zod';
import { integer, reason } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/plan_pb.ts';
import { moment } from '../moment.ts';
import { planFields } from '../plan-fields.ts';
import { halt, planStatus } from '../plan-resources.ts';
import type { RouteSpec } from '../route.ts';
import { selector } from '../selector-fields.ts';

const status = { json: planStatus, proto: proto.PlanStatusSchema };
const halts = { json: z.array(halt), proto: proto.HaltListSchema };

const oneRollout = { rollout_id: integer(0) };
const haltScope = {
  hardware: name,
  slot: name.optional(),
  branch: name.optional(),
  only: selector.optional(),
  deviceid: deviceId.optional().describe('Only this device'),
};

export const planRoutes = {
  planRollout: {
    methods: ['POST'],
    path: '/v2/rollout/plan',
    summary: 'Let Pawl expand a rollout step by step, and pause it if too many devices fail',
    permission: 'release',
    reach: 'rollout',
    query: z.object({ ...oneRollout, ...planFields }),
    response: status,
    problems: ['rollout-not-found', 'superseded', 'unsigned-firmware', 'old-edge-running'],
  },
  cancelPlan: {
    methods: ['DELETE'],
    path: '/v2/rollout/cancel_plan',
    summary: 'End a plan and its guard, and leave the rollout as it is',
    permission: 'release',
    reach: 'rollout',
    query: z.object(oneRollout),
    response: status,
    problems: ['rollout-not-found'],
  },
  planStatus: {
    methods: ['GET'],
    path: '/v2/rollout/plan_status',
    summary: "Tell what a rollout's plan waits for, or why it ended",
    permission: 'view',
    reach: 'rollout',
    query: z.object(oneRollout),
    response: status,
    problems: ['rollout-not-found'],
  },
  declareHalt: {
    methods: ['POST'],
    path: '/v2/rollout/halt',
    summary: "Hold every device of a hardware, slot or branch, and list the hardware's halts",
    permission: 'release',
    query: z.object({ ...haltScope, reason: reason.optional() }),
    response: halts,
    problems: ['unknown-hardware', 'unknown-branch'],
  },
  releaseHalts: {
    methods: ['POST'],
    path: '/v2/rollout/release',
    summary: "Release every halt within a hardware, slot or branch, and list the hardware's remaining halts",
    permission: 'release',
    query: z.object(haltScope),
    response: halts,
    problems: ['unknown-hardware', 'unknown-branch'],
  },
  listHalts: {
    methods: ['GET'],
    path: '/v2/rollout/halts',
    summary: 'List the halts in force, by hardware and oldest first',
    permission: 'view',
    reach: 'part',
    query: z.object({ hardware: name.optional(), at: moment.optional() }),
    response: halts,
    problems: ['unknown-hardware'],
  },
} as const satisfies Record<string, RouteSpec>;
