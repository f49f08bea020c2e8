import { lockingTransaction } from '@pawl/event-log';
import { sql, type Kysely, type RawBuilder } from 'kysely';
import type { FleetTables } from '../fleet.schema.ts';
import { lockTables } from '../telemetry/locks.ts';

export type Db = Kysely<FleetTables>;

export const LAST_SEEN = sql<number>`(record->>'last_seen')::bigint`;

/** The telemetry writer reads a row and writes it back, so a deletion in between would upset the counts. */
export function betweenBatches(db: Db, work: (transaction: Db) => Promise<unknown>): Promise<void> {
  return lockingTransaction(db, async (transaction) => {
    await lockTables(transaction);
    await work(transaction);
  });
}

/** Deletes some of a hardware's devices, and takes them out of the counts of versions. */
export async function forgetDevices(db: Db, hardware: string, which: RawBuilder<unknown>): Promise<void> {
  await sql`
    with gone as (delete from pawl_fleet.device where hardware = ${hardware} and ${which} returning record)
    update pawl_fleet.version_count stored set devices = stored.devices - lost.devices from (
      select key as slot, coalesce(value->>'installed', '') as version, count(*) as devices
      from gone, jsonb_each(record->'slots') group by 1, 2
    ) lost where (stored.hardware, stored.slot, stored.version) = (${hardware}, lost.slot, lost.version)`.execute(db);
  await db.deleteFrom('version_count').where('hardware', '=', hardware).where('devices', '=', 0).execute();
}

/**
 * Takes a device's name and words off its attempts. What came of them stays, under `alias`, or to decommission the
 * devices that a release has bricked would clear that release with its guard.
 */
export async function anonymiseAttempts(db: Db, rolloutIds: number[], deviceid: string, alias: string): Promise<void> {
  // Late or replayed telemetry makes an attempt anew, and counts it a second time.
  await sql`
    with twice as (
      delete from pawl_fleet.rollout_attempt where deviceid = ${deviceid} and rollout_id in (
        select rollout_id from pawl_fleet.rollout_attempt where rollout_id = any(${rolloutIds}) and deviceid = ${alias}
      ) returning *
    ), stages as (
      update pawl_fleet.stage_count stored set devices = devices - 1 from twice
      where (stored.rollout_id, stored.stage, stored.reason) = (twice.rollout_id, twice.stage, twice.reason)
    ), slices as (
      update pawl_fleet.slice_count stored set devices = devices - 1 from twice
      where (stored.rollout_id, stored.stage) = (twice.rollout_id, sliced_as) and place = any(slices)
    )
    update pawl_fleet.fetched_count stored set devices = devices - 1, bytes = bytes - fetched_bytes from twice
    where (stored.rollout_id, updated) = (twice.rollout_id, counted_as_updated) and fetched_bytes is not null
  `.execute(db);
  const ofRollouts = sql<boolean>`rollout_id = any(${rolloutIds})`;
  for (const table of ['stage_count', 'slice_count'] as const)
    await db.deleteFrom(table).where(ofRollouts).where('devices', '=', 0).execute();
  await db
    .updateTable('rollout_attempt')
    .set({ deviceid: alias, detail: '', output: '', instance: '' })
    .where(ofRollouts)
    .where('deviceid', '=', deviceid)
    .execute();
}
