import { deviceId, name } from '@pawl/protocol';
import { z } from 'zod';
import * as resources from '../access-resources.ts';
import { integer, keyId, page, reason } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/access_pb.ts';
import { DeviceKeySchema, DoneSchema } from '../generated/pawl/storage/v2/storage_pb.ts';
import { done } from '../resources.ts';
import type { RouteSpec } from '../route.ts';

const device = { hardware: name, deviceid: deviceId };
const provisioning = { methods: ['POST'], permission: 'provision', reach: 'part' } as const;
const overlap = integer(0, 3650 * 86_400_000);
const fleetKeys = {
  permission: 'administer',
  response: { json: z.array(resources.fleetKey), proto: proto.FleetKeyListSchema },
} as const;

export const deviceRoutes = {
  deviceKey: {
    ...provisioning,
    path: '/v2/device/key',
    summary: 'Get the key that a device signs its requests with',
    query: z.object(device),
    response: { json: resources.deviceKey, proto: DeviceKeySchema },
    problems: ['unknown-hardware', 'device-blocked', 'no-new-fleet-key'],
  },
  blockDevice: {
    ...provisioning,
    path: '/v2/device/block',
    summary: "Refuse a device's polls and reports, whatever key it has",
    query: z.object({ ...device, reason: reason.optional() }),
    response: { json: resources.block, proto: proto.BlockSchema },
    problems: ['unknown-hardware'],
  },
  unblockDevice: {
    ...provisioning,
    path: '/v2/device/unblock',
    summary: 'Let a blocked device back in',
    query: z.object(device),
    response: { json: done, proto: DoneSchema },
    problems: ['unknown-hardware'],
  },
  resetDevice: {
    ...provisioning,
    path: '/v2/device/reset',
    summary: "Let one device enrol with an id that is taken. The id's key stays the same.",
    query: z.object(device),
    response: { json: done, proto: DoneSchema },
    problems: ['unknown-hardware'],
  },
  decommissionDevice: {
    ...provisioning,
    path: '/v2/device/decommission',
    summary: 'Block a device, and forget its rows',
    query: z.object(device),
    response: { json: done, proto: DoneSchema },
    problems: ['unknown-hardware'],
  },
  listBlocks: {
    methods: ['GET'],
    path: '/v2/device/blocked',
    summary: 'List the blocked devices, oldest first',
    permission: 'view',
    reach: 'part',
    query: z.object({ hardware: name, ...page }),
    response: { json: z.array(resources.block), proto: proto.BlockListSchema },
    problems: ['unknown-hardware'],
  },
  listFleetKeys: {
    ...fleetKeys,
    methods: ['GET'],
    path: '/v2/device/fleet_key/list',
    summary: 'List the ids of the fleet keys, oldest first',
    query: z.object({}),
    problems: [],
  },
  rotateFleetKey: {
    ...fleetKeys,
    methods: ['POST'],
    path: '/v2/device/fleet_key/rotate',
    summary: 'Derive device keys from a new fleet key from now on',
    query: z.object({
      overlap_ms: overlap.optional().describe('For how long the old one is accepted. If absent, until it is retired.'),
    }),
    problems: ['no-new-fleet-key'],
  },
  retireFleetKey: {
    ...fleetKeys,
    methods: ['POST'],
    path: '/v2/device/fleet_key/retire',
    summary: 'Set, or move, the end of an old fleet key',
    query: z.object({ key_id: keyId, overlap_ms: overlap.default(0).describe('For how much longer it is accepted') }),
    problems: ['key-not-found', 'key-in-use'],
  },
} as const satisfies Record<string, RouteSpec>;
