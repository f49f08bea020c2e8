import { deviceId, name } from '@pawl/names';
import { z } from 'zod';
import * as proto from '../generated/pawl/storage/v2/storage_pb.ts';
import { deviceKey } from '../resources.ts';
import type { RouteSpec } from '../route.ts';

export const accessRoutes = {
  deviceKey: {
    methods: ['POST'],
    path: '/v2/device/key',
    summary: 'Get the key that a device signs its requests with',
    permission: 'provision',
    query: z.object({ hardware: name, deviceid: deviceId }),
    response: { json: deviceKey, proto: proto.DeviceKeySchema },
    problems: ['unknown-hardware'],
  },
} as const satisfies Record<string, RouteSpec>;
