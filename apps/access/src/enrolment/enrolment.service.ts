import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Enrolment, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams, type LoggedEvent } from '@pawl/events';
import * as rules from '@pawl/rules';
import { newId, requireKnown, tokenDigest, type Call } from '@pawl/service-kit';
import { FleetKeyService } from '../devices/fleet-key.service.ts';
import { ClaimRepository } from './claim.repository.ts';

@Injectable()
export class EnrolmentService {
  constructor(
    private readonly log: EventLog,
    private readonly claims: ClaimRepository,
    private readonly keys: FleetKeyService,
  ) {}

  async create({ actor, query }: Call<Routes['createEnrolment']>): Promise<Enrolment> {
    const { hardware, name, lifetime_ms, max } = query;
    await requireKnown(this.log, { hardware });
    // Now, so that a claim never has to write to the log.
    await this.keys.ensureAdopted(actor);
    const enrolment_id = newId();
    const token = `pawl_enrol_${enrolment_id}_${randomBytes(32).toString('hex')}`;
    const expires_at = lifetime_ms && Date.now() + lifetime_ms;
    const data = { enrolment_id, hardware, name, digest: tokenDigest(token), expires_at, max };
    const [created] = await this.log.execute(actor, () => [{ type: 'enrolment.created', data }]);
    const { enrolment_id: id } = created?.data as typeof data;
    return { ...(await this.find(hardware, id)), ...(id === enrolment_id && { token }) };
  }

  async list({ query: { hardware, skip, results } }: Call<Routes['listEnrolments']>): Promise<Enrolment[]> {
    const all = [...rules.enrolmentsOf(await this.history(hardware)).values()];
    return this.withClaims(all.slice(skip, skip + results));
  }

  async revoke({ actor, query }: Call<Routes['revokeEnrolment']>): Promise<Enrolment> {
    const { hardware } = rules.requireEnrolment(await this.history(query.hardware), query.id);
    await this.log.execute(actor, async (facts) =>
      rules.revokeEnrolment(await facts.stream(streams.enrolments(hardware)), query.id),
    );
    return this.find(hardware, query.id);
  }

  private async history(hardware: string | undefined): Promise<LoggedEvent[]> {
    if (hardware === undefined) return this.log.all({ after: 0, streamsUnder: streams.enrolments('') });
    await requireKnown(this.log, { hardware });
    return this.log.stream(streams.enrolments(hardware));
  }

  private async find(hardware: string, id: string): Promise<Enrolment> {
    const [enrolment] = await this.withClaims([rules.requireEnrolment(await this.history(hardware), id)]);
    return enrolment as Enrolment;
  }

  private async withClaims(records: rules.EnrolmentRecord[]): Promise<Enrolment[]> {
    const counts = await this.claims.counts(records.map(({ enrolment_id }) => enrolment_id));
    return records.map((record) => {
      const { enrolment_id: id, hardware, name, max, expires_at, created_at, created_by } = record;
      const claims = counts.get(id) ?? 0;
      const status = rules.enrolmentStatus(record, claims, Date.now());
      return { id, hardware, name, status, claims, max, expires_at, created_at, created_by };
    });
  }
}
