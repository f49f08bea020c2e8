import { deviceId, name, version } from '@pawl/protocol';
import { isReservedTenant, RESERVED_TENANTS } from '@pawl/rules';
import { z } from 'zod';
import { page } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/hawkbit_pb.ts';
import * as resources from '../hawkbit-resources.ts';
import { LIMITS } from '../limits.ts';
import { nothing, type RouteSpec } from '../route.ts';

const tenant = name.refine((text) => !isReservedTenant(text), {
  error: `must not be one of Pawl's own paths: ${RESERVED_TENANTS.join(', ')}`,
});

function token(minLength: number): z.ZodString {
  return z.string().regex(new RegExp(`^[!-~]{${minLength},${LIMITS.hawkbitTokenLength}}$`), {
    error: `must be ${minLength} to ${LIMITS.hawkbitTokenLength} printable ASCII characters without spaces`,
  });
}

export const hawkbitTarget = z.strictObject({ deviceid: deviceId, token: token(1), version: version.optional() });

const listing = {
  methods: ['GET'],
  permission: 'view',
  query: z.object({ hardware: name, deviceid: deviceId.optional(), ...page }),
  problems: ['unknown-hardware'],
} as const;

export const hawkbitRoutes = {
  enableHawkbit: {
    methods: ['POST'],
    path: '/v2/hawkbit/enable',
    summary: "Serve a hardware's devices by hawkBit's device API",
    permission: 'administer',
    query: z.object({
      hardware: name,
      tenant: tenant.optional().describe("As in the devices' config. The hardware's name, if absent."),
      slot: name.default('rootfs').describe('The one slot that these devices update'),
    }),
    response: { json: resources.hawkbitHardware, proto: proto.HawkbitHardwareSchema },
    problems: ['unknown-hardware', 'tenant-reserved', 'hawkbit-slot-fixed'],
  },
  disableHawkbit: {
    methods: ['POST'],
    path: '/v2/hawkbit/disable',
    summary: "Stop serving a hardware by hawkBit's device API, and keep its devices' rows",
    permission: 'administer',
    query: z.object({ hardware: name }),
    response: nothing,
    problems: ['unknown-hardware'],
  },
  listHawkbit: {
    methods: ['GET'],
    path: '/v2/hawkbit/list',
    summary: "List the hardware that is served by hawkBit's device API",
    permission: 'view',
    reach: 'part',
    query: z.object({}),
    response: { json: z.array(resources.hawkbitHardware), proto: proto.HawkbitHardwareListSchema },
    problems: [],
  },
  setGatewayToken: {
    methods: ['POST'],
    path: '/v2/hawkbit/gateway_token/set',
    summary: 'Give a tenant one token that speaks for any of its devices, in place of any that it had',
    permission: 'administer',
    // It has no `hardware`, which would make the admin of one hardware enough.
    query: z.object({
      tenant: name,
      new_devices: name.optional().describe('The hardware of devices that are new to a tenant which has several'),
    }),
    body: {
      // Its digest goes in the log, so it must be too long to guess.
      json: z.strictObject({ token: token(32).optional().describe('Pawl makes one, if absent') }),
      proto: proto.NewGatewayTokenSchema,
      maxBytes: LIMITS.credentialBytes,
    },
    response: { json: resources.hawkbitGateway, proto: proto.HawkbitGatewaySchema },
    problems: ['hawkbit-not-enabled', 'tenant-shared'],
  },
  revokeGatewayToken: {
    methods: ['POST'],
    path: '/v2/hawkbit/gateway_token/revoke',
    summary: "Refuse a tenant's gateway token from now on",
    permission: 'administer',
    query: z.object({ tenant: name }),
    response: nothing,
    problems: ['token-not-found'],
  },
  importHawkbit: {
    methods: ['POST'],
    path: '/v2/hawkbit/import',
    summary: 'Take over the ids, tokens and versions of devices that hawkBit served, all or none',
    permission: 'provision',
    query: z.object({ hardware: name }),
    body: {
      json: z
        .array(z.unknown())
        .max(LIMITS.devicesPerImport, { error: `must list at most ${LIMITS.devicesPerImport} devices` })
        .pipe(z.array(hawkbitTarget)),
      proto: proto.HawkbitTargetListSchema,
      maxBytes: LIMITS.deviceListBytes,
      maxEntries: LIMITS.devicesPerImport,
    },
    response: { json: resources.hawkbitImport, proto: proto.HawkbitImportSchema },
    problems: ['unknown-hardware', 'hawkbit-not-enabled'],
  },
  listHawkbitDevices: {
    ...listing,
    path: '/v2/hawkbit/devices',
    summary: "List a hardware's hawkBit devices, by id",
    response: { json: z.array(resources.hawkbitDevice), proto: proto.HawkbitDeviceListSchema },
  },
  listHawkbitActions: {
    ...listing,
    path: '/v2/hawkbit/actions',
    summary: "List the actions of a hardware's hawkBit devices, newest first",
    response: { json: z.array(resources.hawkbitAction), proto: proto.HawkbitActionListSchema },
  },
} as const satisfies Record<string, RouteSpec>;
