import { Problem } from '@pawl/api';
import { KeyLifetimes } from '@pawl/edge-kit';
import type { LoggedEvent } from '@pawl/events';
import type { FleetKeys } from '@pawl/protocol';
import { deviceBlocked, type Place, type Served, type TargetIndex, type Tenants } from '@pawl/rules';
import { isSameSecret } from '@pawl/service-kit';
import { digestOf, keyOf } from '../store/device-row.ts';
import type { Glance, Mirror } from '../store/mirror.ts';

const CREDENTIAL = /^(Target|Gateway)Token +([!-~]+)$/i;
const BLOCKED = new Problem('device-blocked', deviceBlocked().message);

/** The same for an unknown tenant or device, so that it gives away neither. */
export const WRONG_TOKEN = new Problem(
  'bad-token',
  'The tenant, the id and the token don\'t go together. Send "Authorization: TargetToken <token>", with a key from ' +
    '"pawl device key" or a token given to "pawl hawkbit import". For the tenant, see "pawl hawkbit list".',
);

/** A device that is who it says. */
export interface Caller extends Place {
  tenant: string;
  /** Undefined if the mirror doesn't know it. */
  glance: Glance | undefined;
  /** Of its token, if that was imported. It was checked against the mirror, so check it again against the row. */
  digest?: string;
  /** Of the fleet key that its token comes from. */
  keyId?: string;
}

/** Finds out from a token which of a tenant's hardwares a device is. */
export class Gate {
  private readonly lifetimes: KeyLifetimes;

  constructor(
    private readonly keys: FleetKeys,
    private readonly tenants: Tenants,
    private readonly targets: TargetIndex,
    private readonly mirror: Mirror,
  ) {
    this.lifetimes = new KeyLifetimes(keys);
  }

  apply(event: LoggedEvent): void {
    this.lifetimes.apply(event);
  }

  /** It is a promise only when an import that the mirror has yet to see might change the answer. */
  admit(tenant: string, deviceid: string, authorization = ''): Caller | Promise<Caller> {
    const [, kind, token] = CREDENTIAL.exec(authorization) ?? [];
    const served = this.tenants.under(tenant);
    if (!token || served.length === 0) throw WRONG_TOKEN;
    const isGateway = kind?.toLowerCase() === 'gateway';
    const gateway = isGateway ? this.tenants.gatewayOf(tenant) : undefined;
    if (isGateway && gateway?.digest !== digestOf(tenant.toLowerCase(), token)) throw WRONG_TOKEN;

    const find = (): Caller | undefined =>
      gateway ? this.known(served, deviceid) : this.holder(served, deviceid, token);
    const caller = this.mirror.isCurrent ? find() : undefined;
    if (caller) return this.unlessBlocked(caller);
    return this.mirror.catchUp().then(() => {
      if (!this.mirror.isCurrent) throw new Problem('unavailable', 'The table of devices is not at hand. Try again.');
      const usual = served.find(({ hardware }) => hardware === gateway?.hardware);
      return this.unlessBlocked(find() ?? (usual && this.callerOf(usual, deviceid)));
    });
  }

  private known(served: readonly Served[], deviceid: string): Caller | undefined {
    // A decommissioned device has no row, and must not come back as another hardware.
    return served
      .map((one) => this.callerOf(one, deviceid))
      .find(({ glance, hardware }) => glance !== undefined || this.targets.isBlocked(hardware, deviceid));
  }

  private holder(served: readonly Served[], deviceid: string, token: string): Caller | undefined {
    const key = token.includes(':') ? this.keys.find(token) : undefined;
    for (const one of served) {
      const caller = this.callerOf(one, deviceid);
      if (key && isSameSecret(token, key.deviceKey(one.hardware, deviceid))) {
        if (this.lifetimes.isRetired(key.id))
          throw new Problem(
            'bad-token',
            `The fleet key ${key.id} is retired. Give this device a new key from: pawl device key`,
          );
        caller.keyId = key.id;
        return caller;
      }
      const digest = caller.glance?.digest;
      if (digest && digest === digestOf(keyOf(caller), token)) return Object.assign(caller, { digest });
    }
    return undefined;
  }

  private callerOf({ hardware, slot, tenant }: Served, deviceid: string): Caller {
    return { hardware, slot, tenant, deviceid, glance: this.mirror.get({ hardware, deviceid }) };
  }

  private unlessBlocked(caller: Caller | undefined): Caller {
    if (!caller) throw WRONG_TOKEN;
    if (this.targets.isBlocked(caller.hardware, caller.deviceid)) throw BLOCKED;
    return caller;
  }
}
