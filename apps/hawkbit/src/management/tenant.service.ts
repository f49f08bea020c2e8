import { Injectable } from '@nestjs/common';
import type { HawkbitGateway, HawkbitHardware, Routes } from '@pawl/api';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams, type LoggedEvent } from '@pawl/events';
import * as rules from '@pawl/rules';
import { newId, newTicket, requireKnown, type Call } from '@pawl/service-kit';
import { digestOf } from '../store/device-row.ts';

@Injectable()
export class TenantService {
  constructor(private readonly log: EventLog) {}

  async enable({ actor, rights, query }: Call<Routes['enableHawkbit']>): Promise<HawkbitHardware> {
    await requireKnown(this.log, query);
    const { hardware, tenant = hardware, slot } = query;
    await this.log.execute(actor, async (facts) => {
      const tenants = await readTenants(facts);
      // Whoever joins a tenant could claim the ids that its gateway speaks for.
      for (const other of tenants.of(hardware)?.tenant === tenant ? [] : tenants.under(tenant))
        rights.require('administer', { hardware: other.hardware }, `, which has the tenant ${tenant}`);
      return rules.enableHawkbit(tenants, { hardware, tenant, slot });
    });
    return describe(await this.log.stream(streams.hawkbit()), hardware);
  }

  async disable({ actor, query }: Call<Routes['disableHawkbit']>): Promise<void> {
    await requireKnown(this.log, query);
    await this.log.execute(actor, async (facts) => rules.disableHawkbit(await readTenants(facts), query.hardware));
  }

  async list({ rights }: Call<Routes['listHawkbit']>): Promise<HawkbitHardware[]> {
    const history = await this.log.stream(streams.hawkbit());
    const tenants = new rules.Tenants(history);
    return tenants
      .all()
      .filter(({ hardware }) => rights.allowPart('view', { hardware }))
      .map(({ hardware }) => describe(history, hardware, tenants));
  }

  async setGatewayToken({ actor, query, body }: Call<Routes['setGatewayToken']>): Promise<HawkbitGateway> {
    const token = body.token ?? newTicket(newId());
    const digest = digestOf(query.tenant.toLowerCase(), token);
    const [event] = await this.log.execute(actor, async (facts) =>
      rules.setGatewayToken(await readTenants(facts), query.tenant, digest, query.new_devices),
    );
    const { data } = event as LoggedEvent<'hawkbit.gateway_token_set'>;
    // A repeat under an idempotency key is given the first request's event.
    const isNew = body.token === undefined && data.digest === digest;
    return { tenant: data.tenant, hardware: data.hardware, token: isNew ? token : undefined };
  }

  async revokeGatewayToken({ actor, query }: Call<Routes['revokeGatewayToken']>): Promise<void> {
    await this.log.execute(actor, async (facts) => rules.revokeGatewayToken(await readTenants(facts), query.tenant));
  }
}

export async function readTenants(facts: Facts): Promise<rules.Tenants> {
  return new rules.Tenants(await facts.stream(streams.hawkbit()));
}

function describe(history: LoggedEvent[], hardware: string, tenants = new rules.Tenants(history)): HawkbitHardware {
  const enabling = history.findLast(({ type, data }) => type === 'hawkbit.enabled' && data.hardware === hardware);
  const { data, time, actor } = enabling as LoggedEvent<'hawkbit.enabled'>;
  const gateway_token = tenants.gatewayOf(data.tenant) !== undefined;
  return { ...data, gateway_token, enabled_at: Date.parse(time), enabled_by: actor };
}
