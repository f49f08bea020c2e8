import { name, version } from '@pawl/protocol';
import { z } from 'zod';
import { flag, integer, page } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/storage_pb.ts';
import { moment } from '../moment.ts';
import { rollout } from '../resources.ts';
import type { RouteSpec } from '../route.ts';
import { rolloutSelector } from '../selector-fields.ts';

const command = {
  methods: ['POST'],
  permission: 'release',
  response: { json: rollout, proto: proto.RolloutSchema },
} as const;

const listing = {
  methods: ['GET'],
  permission: 'view',
  response: { json: z.array(rollout), proto: proto.RolloutListSchema },
  problems: ['unknown-hardware', 'unknown-branch'],
} as const;

const oneRollout = { rollout_id: integer(0) };
const someScopes = { hardware: name, slot: name.optional(), branch: name.optional() };

export const rolloutRoutes = {
  createRollout: {
    ...command,
    path: '/v2/rollout/create',
    summary: 'Create a rollout, inactive at 0%',
    query: z.object({
      hardware: name,
      slot: name,
      branch: name,
      version,
      stepping_stone: flag.default(false),
      only: rolloutSelector.optional(),
    }),
    problems: [
      'unknown-hardware',
      'unknown-branch',
      'unknown-firmware',
      'firmware-pruned',
      'version-not-newer',
      'epoch-would-fall',
      'old-edge-running',
      'unsigned-firmware',
    ],
  },
  expandRollout: {
    ...command,
    path: '/v2/rollout/expand',
    summary: "Set a rollout's percent and activate it",
    reach: 'rollout',
    query: z.object({ ...oneRollout, percent: integer(1, 100) }),
    problems: [
      'rollout-not-found',
      'superseded',
      'percent-would-fall',
      'experiment-running',
      'stone-would-be-skipped',
      'needs-approval',
      'old-edge-running',
      'unsigned-firmware',
    ],
  },
  pauseRollout: {
    ...command,
    path: '/v2/rollout/pause',
    summary: 'Pause a rollout: its devices keep what they have',
    reach: 'rollout',
    query: z.object(oneRollout),
    problems: ['rollout-not-found', 'superseded'],
  },
  resumeRollout: {
    ...command,
    path: '/v2/rollout/resume',
    summary: 'Resume a paused rollout at its percent',
    reach: 'rollout',
    query: z.object(oneRollout),
    problems: ['rollout-not-found', 'superseded', 'never-expanded', 'old-edge-running', 'unsigned-firmware'],
  },
  widenRollout: {
    ...command,
    path: '/v2/rollout/widen',
    summary: 'Let a narrowed rollout reach more devices; on a protected branch, ask for that',
    reach: 'rollout',
    query: z.object({ ...oneRollout, only: rolloutSelector.describe('The new selector. An empty one is everyone.') }),
    problems: ['rollout-not-found', 'superseded', 'selector-would-narrow', 'old-edge-running', 'unsigned-firmware'],
  },
  listRollouts: {
    ...listing,
    path: '/v2/rollout/list',
    summary: 'List rollouts, each with its latest record, newest first',
    reach: 'part',
    query: z.object({
      hardware: name.optional(),
      rollout_id: integer(0).optional(),
      current: flag
        .optional()
        .describe(
          'If true, only those that decide for some device, hold one as a paused stone, or can still be started',
        ),
      at: moment.optional(),
      ...page,
    }),
    problems: ['unknown-hardware'],
  },
  rolloutTarget: {
    ...listing,
    path: '/v2/rollout/target',
    summary: 'List the rollouts that decide for some device now, paused ones included, oldest first',
    reach: 'part',
    query: z.object({ ...someScopes, at: moment.optional() }),
  },
  rolloutHistory: {
    ...listing,
    path: '/v2/rollout/history',
    summary: 'List every change to rollouts, newest first',
    reach: 'part',
    query: z.object({ ...someScopes, ...page }),
  },
} as const satisfies Record<string, RouteSpec>;
