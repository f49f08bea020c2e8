import { bucketOf } from '@pawl/rules';
import { sql, type Kysely } from 'kysely';
import type { FleetTables } from '../fleet.schema.ts';

// Every transaction takes its locks in the order of this file, so none can deadlock. Replicas of different releases
// write side by side, so the ids and the rule for shards never change.

type Db = Kysely<FleetTables>;

/** The first half of each id spells "pawl". */
const LOCKS = { tables: 0x7061776c_00000003n, firstShard: 0x7061776c_00000300n, counts: 0x7061776c_000003ffn };

export const SHARDS = 20;

/** A device's row and its attempts are in one shard. */
export function shardOf(deviceid: string): number {
  return bucketOf(deviceid, 'shard') % SHARDS;
}

/** Keeps every other writer out. Pawl 0.1.0 writes all its telemetry under this lock. */
export async function lockTables(db: Db): Promise<void> {
  await sql`select pg_advisory_xact_lock(${LOCKS.tables})`.execute(db);
}

/** Unlike a row's lock, a shard's also covers the devices that have no row yet. */
export async function lockShards(db: Db, shards: number[]): Promise<void> {
  const ids = shards.toSorted((a, b) => a - b).map((shard) => LOCKS.firstShard + BigInt(shard));
  await sql`select pg_advisory_xact_lock_shared(${LOCKS.tables})`.execute(db);
  await sql`select pg_advisory_xact_lock(id) from unnest(${ids}::bigint[]) id`.execute(db);
}

/** For the rows that all shards share: counts, slice books and spans. Writers take turns here, so it comes late. */
export async function lockCounts(db: Db): Promise<void> {
  await sql`select pg_advisory_xact_lock(${LOCKS.counts})`.execute(db);
}
