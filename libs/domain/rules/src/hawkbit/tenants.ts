import type { EventData, PawlEvent } from '@pawl/events';
import { Refusal } from '../refusal.ts';

/** The first parts of Pawl's own paths, on either port, since one host name may serve both. */
export const RESERVED_TENANTS = ['firmware', 'healthz', 'readyz', 'metrics', 'v2', 'console', 'openapi.json'];

export type Served = EventData<'hawkbit.enabled'>;
export type Gateway = EventData<'hawkbit.gateway_token_set'>;

export function isReservedTenant(tenant: string): boolean {
  return RESERVED_TENANTS.includes(tenant.toLowerCase());
}

/** Which hardware is served under which tenant. A tenant's case doesn't matter. */
export class Tenants {
  private readonly served = new Map<string, Served>();
  private readonly slots = new Map<string, string>();
  private readonly gateways = new Map<string, Gateway>();
  private byTenant = new Map<string, Served[]>();

  constructor(history: PawlEvent[] = []) {
    for (const event of history) this.apply(event);
  }

  apply({ type, data }: PawlEvent): void {
    switch (type) {
      case 'hawkbit.enabled':
        this.served.set(data.hardware, data);
        this.slots.set(data.hardware, data.slot);
        return this.regroup();
      case 'hawkbit.disabled':
        this.served.delete(data.hardware);
        return this.regroup();
      case 'hawkbit.gateway_token_set':
        return void this.gateways.set(data.tenant.toLowerCase(), data);
      case 'hawkbit.gateway_token_revoked':
        return void this.gateways.delete(data.tenant.toLowerCase());
    }
  }

  get servesAny(): boolean {
    return this.served.size > 0;
  }

  of(hardware: string): Served | undefined {
    return this.served.get(hardware);
  }

  /** It stays when the hardware is disabled, as the versions of its devices do. */
  slotOf(hardware: string): string | undefined {
    return this.slots.get(hardware);
  }

  all(): Served[] {
    return [...this.served.values()];
  }

  under(tenant: string): readonly Served[] {
    return this.byTenant.get(tenant.toLowerCase()) ?? [];
  }

  gatewayOf(tenant: string): Gateway | undefined {
    return this.gateways.get(tenant.toLowerCase());
  }

  private regroup(): void {
    this.byTenant = Map.groupBy(this.served.values(), ({ tenant }) => tenant.toLowerCase());
    // Or a forgotten token would come back to life with the next hardware to use that tenant.
    for (const tenant of this.gateways.keys()) if (!this.byTenant.has(tenant)) this.gateways.delete(tenant);
  }
}

export function enableHawkbit(tenants: Tenants, data: Served): PawlEvent[] {
  const { hardware, tenant, slot } = data;
  if (isReservedTenant(tenant))
    throw new Refusal('tenant-reserved', `/${tenant} is one of Pawl's own paths. Name another with --tenant.`);
  const fixed = tenants.slotOf(hardware) ?? slot;
  if (fixed !== slot) {
    throw new Refusal(
      'hawkbit-slot-fixed',
      `The versions that Pawl keeps for the hawkBit devices of ${hardware} are those of ${fixed}. Give --slot ${fixed}.`,
    );
  }
  return tenants.of(hardware)?.tenant === tenant ? [] : [{ type: 'hawkbit.enabled', data }];
}

export function disableHawkbit(tenants: Tenants, hardware: string): PawlEvent[] {
  return tenants.of(hardware) ? [{ type: 'hawkbit.disabled', data: { hardware } }] : [];
}

export function requireServed(tenants: Tenants, hardware: string): Served {
  const served = tenants.of(hardware);
  if (served) return served;
  throw new Refusal('hawkbit-not-enabled', `First run: pawl hawkbit enable --hardware ${hardware}`);
}

export function setGatewayToken(tenants: Tenants, tenant: string, digest: string, named?: string): PawlEvent[] {
  const [served, another] = tenants.under(tenant).filter(({ hardware }) => hardware === (named ?? hardware));
  if (!served) {
    const who = named === undefined ? 'No hardware is' : `${named} is not`;
    throw new Refusal('hawkbit-not-enabled', `${who} served under the tenant ${tenant}. See: pawl hawkbit list`);
  }
  if (another) {
    throw new Refusal(
      'tenant-shared',
      `The tenant ${tenant} has several hardwares. Say with --new-devices which of them an unknown device is.`,
    );
  }
  return [{ type: 'hawkbit.gateway_token_set', data: { tenant: served.tenant, hardware: served.hardware, digest } }];
}

export function revokeGatewayToken(tenants: Tenants, tenant: string): PawlEvent[] {
  const gateway = tenants.gatewayOf(tenant);
  if (!gateway) throw new Refusal('token-not-found', `The tenant ${tenant} has no gateway token.`);
  return [{ type: 'hawkbit.gateway_token_revoked', data: { tenant: gateway.tenant } }];
}
