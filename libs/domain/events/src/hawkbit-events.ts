import { name } from '@pawl/protocol';
import { z } from 'zod';

/** Who is served by hawkBit's device API. The devices and their actions grow with the fleet, so they stay out of the log. */
export const hawkbitEventSchemas = {
  'hawkbit.enabled': z.strictObject({ hardware: name, tenant: name, slot: name }),
  'hawkbit.disabled': z.strictObject({ hardware: name }),
  'hawkbit.devices_imported': z.strictObject({ hardware: name, devices: z.int().nonnegative() }),
  'hawkbit.gateway_token_set': z.strictObject({
    tenant: name,
    hardware: name.describe('Of the devices that are new to the tenant'),
    digest: z.string().describe("A hash of the tenant and the token, from which the token can't be found"),
  }),
  'hawkbit.gateway_token_revoked': z.strictObject({ tenant: name }),
};
