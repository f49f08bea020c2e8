import { StructSchema } from '@bufbuild/protobuf/wkt';
import { name, version } from '@pawl/names';
import { z } from 'zod';
import { attrs, page } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/storage_pb.ts';
import { LIMITS } from '../limits.ts';
import { firmware, hardware } from '../resources.ts';
import { nothing, type RouteSpec } from '../route.ts';

export const catalogRoutes = {
  listFirmware: {
    methods: ['GET'],
    path: '/v2/firmware/list',
    summary: 'List firmware, newest first',
    permission: 'view',
    query: z.object({ hardware: name.optional(), slot: name.optional(), version: version.optional(), ...page }),
    response: { json: z.array(firmware), proto: proto.FirmwareListSchema },
    problems: ['unknown-hardware'],
  },
  deleteFirmware: {
    methods: ['DELETE'],
    path: '/v2/firmware/delete',
    summary: 'Delete firmware that no rollout uses, and free its space',
    permission: 'upload',
    query: z.object({ hardware: name, slot: name, version }),
    response: nothing,
    problems: ['unknown-hardware', 'firmware-not-found', 'firmware-in-use'],
  },
  createHardware: {
    methods: ['POST'],
    path: '/v2/hardware/create',
    summary: 'Create a hardware; the optional body is its attrs',
    permission: 'administer',
    query: z.object({ hardware: name }),
    body: { json: attrs.default({}), proto: StructSchema, maxBytes: LIMITS.attrsBytes },
    response: { json: hardware, proto: proto.HardwareSchema },
    problems: ['hardware-exists'],
  },
  listHardware: {
    methods: ['GET'],
    path: '/v2/hardware/list',
    summary: 'List hardware by name',
    permission: 'view',
    query: z.object(page),
    response: { json: z.array(hardware), proto: proto.HardwareListSchema },
    problems: [],
  },
} as const satisfies Record<string, RouteSpec>;
