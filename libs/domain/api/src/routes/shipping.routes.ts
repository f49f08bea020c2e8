import { name } from '@pawl/protocol';
import { z } from 'zod';
import { flag, integer } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/shipping_pb.ts';
import { RolloutSchema } from '../generated/pawl/storage/v2/storage_pb.ts';
import { LIMITS } from '../limits.ts';
import { optionalPlanFields } from '../plan-fields.ts';
import { rollout } from '../resources.ts';
import type { RouteSpec } from '../route.ts';
import { rolloutSelector } from '../selector-fields.ts';
import { protection, pruning, shipment } from '../shipping-resources.ts';
import { slotVersions } from '../slot-versions.ts';

const dryRun = flag.default(false).describe('Tell what would happen, and change nothing');

const start = {
  only: rolloutSelector.optional(),
  percent: integer(1, 100).optional().describe('Start at this percent, with no plan'),
  ...optionalPlanFields,
  dry_run: dryRun,
};

const shipping = {
  methods: ['POST'],
  permission: 'release',
  response: { json: shipment, proto: proto.ShipmentSchema },
} as const;

const SHIPPING_PROBLEMS = [
  'unknown-branch',
  'firmware-pruned',
  'version-not-newer',
  'epoch-would-fall',
  'unsigned-firmware',
  'experiment-running',
  'stone-would-be-skipped',
  'old-edge-running',
] as const;

const protecting = {
  methods: ['POST'],
  permission: 'administer',
  query: z.object({ branch: name, hardware: name.optional() }),
  response: { json: z.array(protection), proto: proto.ProtectionListSchema },
  problems: ['unknown-hardware', 'unknown-branch'],
} as const;

export const shippingRoutes = {
  ship: {
    ...shipping,
    path: '/v2/rollout/ship',
    summary:
      'Create the rollouts of a release and start them, at a percent or under a plan; a repeat does nothing twice',
    query: z.object({
      hardware: name,
      branch: name,
      firmware: slotVersions.describe('SLOT/VERSION pairs, separated by spaces. Several make a set.'),
      stepping_stone: flag.default(false),
      ...start,
      epoch: integer(0, LIMITS.epoch).optional().describe("In a dry run: that of firmware which isn't uploaded yet"),
    }),
    problems: ['unknown-hardware', 'unknown-firmware', ...SHIPPING_PROBLEMS],
  },
  promoteRollout: {
    ...shipping,
    path: '/v2/rollout/promote',
    summary: "Ship a rollout's firmware, or its whole set, on another branch",
    reach: 'part',
    query: z.object({ rollout_id: integer(0), to: name.describe('The branch'), ...start }),
    problems: ['rollout-not-found', ...SHIPPING_PROBLEMS],
  },
  approveRollout: {
    methods: ['POST'],
    path: '/v2/rollout/approve',
    summary: "Let someone else's rollout, or its whole set, start on a protected branch",
    permission: 'release',
    reach: 'rollout',
    query: z.object({
      rollout_id: integer(0),
      only: rolloutSelector.optional().describe('The selector that you saw. Another one is refused.'),
    }),
    response: { json: rollout, proto: RolloutSchema },
    problems: [
      'rollout-not-found',
      'superseded',
      'own-approval',
      'selector-changed',
      'old-edge-running',
      'unsigned-firmware',
    ],
  },
  protectBranch: {
    ...protecting,
    path: '/v2/branch/protect',
    summary: "Make a branch's rollouts wait for a second person's approval, and list its protections",
  },
  unprotectBranch: {
    ...protecting,
    path: '/v2/branch/unprotect',
    summary: "Lift a branch's protections within a hardware, and list those that remain",
  },
  listProtections: {
    ...protecting,
    methods: ['GET'],
    path: '/v2/branch/protections',
    summary: 'List the protected branches, oldest first',
    permission: 'view',
    reach: 'part',
    query: z.object({ branch: name.optional(), hardware: name.optional() }),
  },
  pruneFirmware: {
    methods: ['POST'],
    path: '/v2/firmware/prune',
    summary: 'Free the images that no device can be offered any more, and keep their history',
    permission: 'upload',
    query: z.object({
      hardware: name,
      keep: integer(0).default(3).describe('Keep the newest this many of each slot in any case'),
      dry_run: dryRun,
    }),
    response: { json: pruning, proto: proto.PruningSchema },
    problems: ['unknown-hardware'],
  },
} as const satisfies Record<string, RouteSpec>;
