import { deviceId, name, version } from '@pawl/protocol';
import { z } from 'zod';
import { flag, integer, keyId, page } from '../fields.ts';
import * as resources from '../fleet-resources.ts';
import * as proto from '../generated/pawl/storage/v2/fleet_pb.ts';
import { moment } from '../moment.ts';
import type { RouteSpec } from '../route.ts';
import { labelList, rolloutSelector, selector } from '../selector-fields.ts';
import { slotVersions } from '../slot-versions.ts';

const view = { methods: ['GET'], permission: 'view' } as const;
const devicePage = {
  ...page,
  after: deviceId.optional().describe('Start after this id, which stays quick where skip is slow'),
};

export const fleetRoutes = {
  fleetDevices: {
    ...view,
    path: '/v2/fleet/devices',
    summary: 'List the devices that were heard from, by id',
    reach: 'part',
    query: z.object({
      hardware: name,
      deviceid: deviceId.optional(),
      prefix: deviceId.optional().describe('Only those whose id starts with it'),
      version: version.optional().describe('Only those that run it, in any slot'),
      only: selector.optional(),
      shared_id: flag.optional().describe('If true, only ids that two devices seem to share'),
      key_id: keyId.optional().meta({ description: 'Only those whose key comes from this fleet key', writeOnly: true }),
      ...devicePage,
    }),
    response: { json: z.array(resources.device), proto: proto.DeviceListSchema },
    problems: ['unknown-hardware'],
  },
  fleetVersions: {
    ...view,
    path: '/v2/fleet/versions',
    summary: 'Count the devices on each version',
    reach: 'part',
    query: z.object({ hardware: name, slot: name.optional() }),
    response: { json: z.array(resources.versionCount), proto: proto.VersionCountListSchema },
    problems: ['unknown-hardware'],
  },
  fleetLabels: {
    ...view,
    path: '/v2/fleet/labels',
    summary: 'Count the devices with each label: up to 64 keys, with the 32 commonest values of each',
    reach: 'part',
    query: z.object({ hardware: name }),
    response: { json: z.array(resources.labelCount), proto: proto.LabelCountListSchema },
    problems: ['unknown-hardware'],
  },
  fleetCount: {
    ...view,
    path: '/v2/fleet/count',
    summary: 'Count the devices that a halt of a hardware, slot or branch would hold',
    query: z.object({ hardware: name, slot: name.optional(), branch: name.optional(), only: selector.optional() }),
    response: { json: resources.deviceCount, proto: proto.DeviceCountSchema },
    problems: ['unknown-hardware', 'unknown-branch'],
  },
  deviceTimeline: {
    ...view,
    path: '/v2/fleet/timeline',
    summary: "List what came of each rollout on a device, and the device's changes of branch, newest first",
    reach: 'part',
    query: z.object({ hardware: name, deviceid: deviceId, results: page.results }),
    response: { json: z.array(resources.deviceEvent), proto: proto.DeviceEventListSchema },
    problems: ['unknown-hardware'],
  },
  rolloutFunnel: {
    ...view,
    path: '/v2/fleet/rollout',
    summary: 'Count how far devices have come in a rollout, and why they failed',
    reach: 'rollout',
    query: z.object({ rollout_id: integer(0), only: selector.optional() }),
    response: { json: resources.rolloutFunnel, proto: proto.RolloutFunnelSchema },
    problems: ['rollout-not-found'],
  },
  rolloutAttempts: {
    ...view,
    path: '/v2/fleet/attempts',
    summary: 'List the devices that were offered a rollout, by id',
    reach: 'rollout',
    query: z.object({
      rollout_id: integer(0),
      stage: z
        .enum(resources.ATTEMPT_STAGES, { error: `must be one of ${resources.ATTEMPT_STAGES.join(', ')}` })
        .optional(),
      only: selector.optional(),
      ...devicePage,
    }),
    response: { json: z.array(resources.attempt), proto: proto.AttemptListSchema },
    problems: ['rollout-not-found'],
  },
  rolloutFailures: {
    ...view,
    path: '/v2/fleet/failures',
    summary: 'Group the devices that failed a rollout alike: up to 50 groups, the largest first',
    reach: 'rollout',
    query: z.object({ rollout_id: integer(0) }),
    response: { json: z.array(resources.failureGroup), proto: proto.FailureGroupListSchema },
    problems: ['rollout-not-found'],
  },
  expandImpact: {
    ...view,
    path: '/v2/fleet/impact',
    summary: 'Tell what expanding a rollout would do, or why it would be refused',
    reach: 'rollout',
    query: z.object({
      rollout_id: integer(0),
      percent: integer(1, 100),
      only: rolloutSelector.optional().describe('As if it were widened to this'),
    }),
    response: { json: resources.impact, proto: proto.ImpactSchema },
    problems: [
      'rollout-not-found',
      'superseded',
      'percent-would-fall',
      'selector-would-narrow',
      'experiment-running',
      'stone-would-be-skipped',
      'unsigned-firmware',
    ],
  },
  explain: {
    ...view,
    path: '/v2/fleet/explain',
    summary: 'Tell what a device is offered and why, now or at a moment of the past',
    reach: 'part',
    query: z.object({
      hardware: name,
      deviceid: deviceId,
      slot: name,
      installed: version.optional().describe('For the present, the default is what the device last said'),
      others: slotVersions.optional().describe('What it runs in the other slots of a set, such as "appfs/2.0"'),
      labels: labelList.optional().describe('Such as "region=eu,rev=c". The default is what it last said.'),
      at: moment.optional(),
    }),
    response: { json: resources.explanation, proto: proto.ExplanationSchema },
    problems: ['unknown-hardware'],
  },
} as const satisfies Record<string, RouteSpec>;
