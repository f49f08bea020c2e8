import { Injectable } from '@nestjs/common';
import type { Protection, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import * as rules from '@pawl/rules';
import { requireKnown, type Call } from '@pawl/service-kit';

@Injectable()
export class ProtectionService {
  constructor(private readonly log: EventLog) {}

  async protect(call: Call<Routes['protectBranch']>): Promise<Protection[]> {
    await requireKnown(this.log, call.query);
    await this.log.execute(call.actor, async (facts) =>
      rules.protectBranch(await facts.stream(streams.protections()), call.query),
    );
    return this.list(call);
  }

  async unprotect(call: Call<Routes['unprotectBranch']>): Promise<Protection[]> {
    await requireKnown(this.log, call.query);
    await this.log.execute(call.actor, async (facts) =>
      rules.unprotectBranch(await facts.stream(streams.protections()), call.query),
    );
    const { branch } = call.query;
    const warning = `${branch} is still protected on every hardware. To lift that: pawl branch unprotect --branch ${branch}`;
    return (await this.list(call)).map((protection) => ({ ...protection, warning }));
  }

  async list({ query, rights }: Call<Routes['listProtections']>): Promise<Protection[]> {
    await requireKnown(this.log, query);
    return rules
      .protectionsOf(await this.log.stream(streams.protections()))
      .filter(({ data }) => rules.overlaps(data, query) && rights.allowPart('view', data))
      .map(({ data, time, actor }) => ({ ...data, created_at: Date.parse(time), created_by: actor }));
  }
}
