import { Injectable } from '@nestjs/common';
import * as rules from '@pawl/rules';
import { sql } from 'kysely';
import { FleetDatabase } from '../fleet.schema.ts';
import { AttemptRepository } from './attempt.repository.ts';

interface Row {
  deviceid: string;
  last_seen: number;
  condition: rules.Condition | null;
  accepted_at: number | null;
}

/** Compares a rollout's devices with the rest. Each look is stored, so that more askers or replicas make no more looks. */
@Injectable()
export class ComparisonService {
  constructor(
    private readonly fleet: FleetDatabase,
    private readonly attempts: AttemptRepository,
  ) {}

  /** `deviceids` are those that the rollout would reach at 100%, or a sample of them. */
  async latest(
    rollout: rules.IndexedRollout,
    request: rules.EvidenceRequest,
    deviceids: string[],
  ): Promise<rules.Comparison | undefined> {
    const { rollout_id, watch_since: since } = request;
    if (since === undefined || Date.now() > rules.watchEnd(request.since, request)) return undefined;
    const interval = rules.comparisonInterval(request);
    const due_at = Math.floor(Date.now() - (Date.now() % interval));
    const stored = this.fleet.db
      .selectFrom('comparison')
      .select(['look', 'signs'])
      .where((eb) => eb.and({ rollout_id, since }))
      .where('due_at', '>=', due_at);
    const current = await stored.executeTakeFirst();
    if (current) return current;

    const silentBefore = await this.attempts.silenceCutoff(rollout.hardware, since, request.silence_ms);
    const signs = JSON.stringify(rules.compare(await this.read(rollout, deviceids), since, silentBefore));
    await sql`
      insert into pawl_fleet.comparison as stored values (${rollout_id}, ${since}, ${due_at}, 1, ${signs})
      on conflict (rollout_id) do update
      set (since, due_at, look, signs) = (excluded.since, excluded.due_at, stored.look + 1, excluded.signs)
      where (stored.since, stored.due_at) < (excluded.since, excluded.due_at)`.execute(this.fleet.db);
    return stored.executeTakeFirst();
  }

  private async read(rollout: rules.IndexedRollout, deviceids: string[]): Promise<rules.ComparedDevice[]> {
    const { rows } = await sql<Row>`
      select deviceid, (record->>'last_seen')::bigint as last_seen, record->'condition' as condition, (
        select heard_at from pawl_fleet.rollout_attempt
        where rollout_id = ${rollout.id} and deviceid = device.deviceid and stage = 'updated'
      ) as accepted_at
      from pawl_fleet.device where hardware = ${rollout.hardware} and deviceid = any(${deviceids})`.execute(
      this.fleet.db,
    );
    return rows.map(({ deviceid, last_seen, condition, accepted_at }) => ({
      ...condition,
      last_seen,
      accepted_at: accepted_at ?? undefined,
      isReached: rules.bucketOf(deviceid, rollout.seed) < rollout.percent,
    }));
  }
}
