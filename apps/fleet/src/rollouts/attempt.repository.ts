import { Injectable } from '@nestjs/common';
import type { Query, Routes } from '@pawl/api';
import { maxGap, silenceCutoff, SMALL_FLEET, type Span, type Verdicts } from '@pawl/rules';
import { given } from '@pawl/service-kit';
import { sql, type RawBuilder } from 'kysely';
import { RECENT_MS, type Sample } from '../devices/device.repository.ts';
import { matching } from '../devices/matching.ts';
import { FleetDatabase, type AttemptRow, type FleetTables } from '../fleet.schema.ts';
import { spansOf } from '../telemetry/heard.ts';

@Injectable()
export class AttemptRepository {
  constructor(private readonly fleet: FleetDatabase) {}

  /** From one snapshot, since a device that leaves its trial in between would be subtracted twice. */
  counts(
    { id: rolloutId, hardware }: { id: number; hardware: string },
    silentBefore: number,
  ): Promise<{ stages: FleetTables['stage_count'][]; fetched: FleetTables['fetched_count'][]; silent: number }> {
    return this.fleet.db
      .transaction()
      .setIsolationLevel('repeatable read')
      .execute(async (db) => {
        const stages = await db.selectFrom('stage_count').selectAll().where('rollout_id', '=', rolloutId).execute();
        const fetched = await db.selectFrom('fetched_count').selectAll().where('rollout_id', '=', rolloutId).execute();
        const { silent } = await db
          .selectFrom('rollout_attempt')
          .select((eb) => eb.fn.countAll<number>().as('silent'))
          .where('rollout_id', '=', rolloutId)
          .where(isSilent(hardware, silentBefore))
          .executeTakeFirstOrThrow();
        return { stages, fetched, silent };
      });
  }

  /** As `counts`, from the rows of a sample. It tells nothing of the bytes fetched. */
  async countsAmong(
    { id: rollout_id, hardware }: { id: number; hardware: string },
    silentBefore: number,
    { devices, weight }: Sample,
  ): ReturnType<AttemptRepository['counts']> {
    const among = devices.map(({ deviceid }) => deviceid);
    const rows = await this.list(hardware, { rollout_id, among, results: among.length, skip: 0 }, silentBefore);
    const scaled = ({ length }: unknown[]): number => Math.round(length * weight);
    const groups = [...Map.groupBy(rows, ({ stage, reason }) => `${stage} ${reason}`).values()];
    const stages = groups.flatMap((group) =>
      group.slice(0, 1).map(({ stage, reason }) => ({ rollout_id, stage, reason, devices: scaled(group) })),
    );
    return { stages, fetched: [], silent: scaled(rows.filter((row) => row.isSilent)) };
  }

  /** It reads only the counts, a few rows for each rollout. */
  async verdicts(rolloutIds: number[]): Promise<Verdicts[]> {
    const query = sql<Verdicts>`
      select rollout_id, sum(devices)::bigint as begun,
        coalesce(sum(devices) filter (where stage = 'failed'), 0)::bigint as failed,
        coalesce(sum(devices) filter (where stage = 'in_trial'), 0)::bigint as in_trial
      from pawl_fleet.stage_count where rollout_id = any(${rolloutIds}) and stage <> 'offered'
      group by rollout_id having bool_or(stage in ('failed', 'in_trial'))`;
    return (await query.execute(this.fleet.db)).rows;
  }

  /** How many devices were offered a rollout, and have neither begun it nor said what holds them up. */
  async unreported(rollout_id: number): Promise<number> {
    const row = await this.fleet.db
      .selectFrom('stage_count')
      .select('devices')
      .where((eb) => eb.and({ rollout_id, stage: 'offered', reason: '' }))
      .executeTakeFirst();
    return row?.devices ?? 0;
  }

  list(
    hardware: string,
    query: Query<Routes['rolloutAttempts']> & { deviceid?: string; among?: string[] },
    silentBefore: number,
  ): Promise<(AttemptRow & { isSilent: boolean })[]> {
    const { rollout_id, deviceid, stage, only, among, after = '', results, skip } = query;
    return this.fleet.db
      .selectFrom('rollout_attempt')
      .selectAll()
      .select(isSilent(hardware, silentBefore).as('isSilent'))
      .where((eb) => eb.and(given({ rollout_id, deviceid, stage: stage === 'silent' ? ('in_trial' as const) : stage })))
      .where('deviceid', '>', after)
      .$if(among !== undefined, (select) => select.where(sql<boolean>`deviceid = any(${among})`))
      .$if(Boolean(only), (select) =>
        select.where(
          sql<boolean>`deviceid in (select deviceid from pawl_fleet.device where hardware = ${hardware} and ${matching(only)})`,
        ),
      )
      .$if(stage === 'silent' || stage === 'in_trial', (select) =>
        select.where(isSilent(hardware, silentBefore), '=', stage === 'silent'),
      )
      .orderBy('deviceid')
      .limit(results)
      .offset(skip)
      .execute();
  }

  /** Those of the rollouts that a device was offered, the last heard of first. */
  async offeredTo(deviceid: string, rolloutIds: number[], limit: number): Promise<number[]> {
    const rows = await this.fleet.db
      .selectFrom('rollout_attempt')
      .select('rollout_id')
      .where(sql<boolean>`rollout_id = any(${rolloutIds})`)
      .where('deviceid', '=', deviceid)
      .orderBy('heard_at', 'desc')
      .limit(limit)
      .execute();
    return rows.map(({ rollout_id }) => rollout_id);
  }

  spans(hardware: string, since: number, silenceMs: number): Promise<Span[]> {
    return spansOf(this.fleet.db, hardware, since, Math.floor(maxGap(silenceMs)));
  }

  /** A device in trial that was last heard before this is silent. */
  async silentBefore(hardware: string, rolloutId: number, silenceMs: number): Promise<number> {
    const { oldest } = await this.fleet.db
      .selectFrom('rollout_attempt')
      .select((eb) => eb.fn.min<number | null>('heard_at').as('oldest'))
      .where((eb) => eb.and({ rollout_id: rolloutId, stage: 'in_trial' }))
      .executeTakeFirstOrThrow();
    return oldest === null ? 0 : this.silenceCutoff(hardware, oldest, silenceMs);
  }

  /** A device that was heard after `since`, but last before this, is silent. */
  async silenceCutoff(hardware: string, since: number, silenceMs: number): Promise<number> {
    return silenceCutoff(await this.spans(hardware, since, silenceMs), silenceMs, await this.isSmallFleet(hardware));
  }

  /** It reads a bounded number of rows, so a large fleet that is nearly all gone may count as small. */
  async isSmallFleet(hardware: string): Promise<boolean> {
    const { rows } = await sql`
      select from (select record from pawl_fleet.device where hardware = ${hardware} order by lot limit ${100 * SMALL_FLEET}) few
      where (record->>'last_seen')::bigint > ${Date.now() - RECENT_MS} limit ${SMALL_FLEET + 1}`.execute(this.fleet.db);
    return rows.length <= SMALL_FLEET;
  }
}

/** A device that was moved to another branch in mid-trial is heard of there, so its last contact counts too. */
export function isSilent(hardware: string, before: number): RawBuilder<boolean> {
  return sql`(stage = 'in_trial' and heard_at < ${before} and coalesce((
    select (record->>'last_seen')::bigint from pawl_fleet.device where hardware = ${hardware} and deviceid = rollout_attempt.deviceid
  ), 0) < ${before})`;
}
