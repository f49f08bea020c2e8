import { Injectable } from '@nestjs/common';
import { lockingTransaction } from '@pawl/event-log';
import type { Telemetry } from '@pawl/events';
import { newDevice, type Attempt, type DeviceRecord } from '@pawl/rules';
import { sql, type Kysely, type RawBuilder } from 'kysely';
import { FleetDatabase, tagsOf, type AttemptRow, type FleetTables } from '../fleet.schema.ts';
import { attemptId, Batch, deviceId, type DeviceKey } from './batch.ts';
import { noteHeard } from './heard.ts';
import { Slicing } from './slicing.ts';
import { FetchedTally, Tally } from './tally.ts';

type Db = Kysely<FleetTables>;

/** "pawl", then 3. */
const TELEMETRY_LOCK = 0x7061776c_00000003n;

/** Stores a batch in one transaction and a handful of statements. Rows and counts change together. */
@Injectable()
export class TelemetryWriter {
  constructor(private readonly fleet: FleetDatabase) {}

  async store(messages: Telemetry[]): Promise<void> {
    if (messages.length === 0) return;
    const batch = new Batch(messages);
    await lockingTransaction(this.fleet.db, async (db) => {
      await sql`select pg_advisory_xact_lock(${TELEMETRY_LOCK})`.execute(db);
      await writeDevices(db, batch);
      await writeAttempts(db, batch);
      for (const [hardware, times] of batch.heard) await noteHeard(db, hardware, [...times]);
    });
  }
}

async function writeDevices(db: Db, { devices }: Batch): Promise<void> {
  const stored = await rowsFor<DeviceKey & { record: DeviceRecord }>(
    db,
    'device',
    ['hardware', 'deviceid'],
    devices.keys,
  );
  const before = new Map(stored.map((row) => [deviceId(row), row.record]));
  const versions = new Tally<Omit<FleetTables['version_count'], 'devices'>>();
  const count = (hardware: string, { slots }: DeviceRecord, change: number): void => {
    for (const [slot, { installed = '' }] of Object.entries(slots))
      versions.add({ hardware, slot, version: installed }, change);
  };

  const rows = Array.from(devices.byRow, ([id, { key, steps }]) => {
    const old = before.get(id) ?? newDevice();
    const record = steps.reduce((device, step) => step(device), old);
    count(key.hardware, old, -1);
    count(key.hardware, record, 1);
    return { ...key, record, tags: tagsOf(record) };
  });
  await upsert(db, 'device', ['hardware', 'deviceid'], rows);
  await addCounts(db, 'version_count', ['hardware', 'slot', 'version'], versions.changes);
}

async function writeAttempts(db: Db, { attempts, offers }: Batch): Promise<void> {
  const stored = await rowsFor<AttemptRow>(db, 'rollout_attempt', ['rollout_id', 'deviceid'], attempts.keys);
  const before = new Map(stored.map((row) => [attemptId(row), row]));
  const stages = new Tally<Omit<FleetTables['stage_count'], 'devices'>>();
  const fetched = new FetchedTally();
  const slicing = await Slicing.open(db, [...offers.values()]);
  const count = (row: AttemptRow, change: 1 | -1): void => {
    stages.add({ rollout_id: row.rollout_id, stage: row.stage, reason: row.reason }, change);
    fetched.add(row, change);
    slicing.count(row, change);
  };

  const rows = [...attempts.byRow].flatMap(([id, { key, steps }]) => {
    const old = before.get(id);
    const attempt = steps.reduce<Attempt | undefined>((current, step) => step(current), old);
    if (!attempt) return [];
    const counted_as_updated = attempt.stage === 'updated' && attempt.fetched_bytes !== null;
    const sliced = slicing.columnsFor(attempt, old, offers.get(id));
    const isCounted = counted_as_updated === old?.counted_as_updated && sliced.sliced_as === old.sliced_as;
    if (attempt === old && isCounted) return [];
    const row = { ...key, ...attempt, ...sliced, counted_as_updated };
    if (old) count(old, -1);
    count(row, 1);
    return [row];
  });
  await upsert(db, 'rollout_attempt', ['rollout_id', 'deviceid'], rows);
  await addCounts(db, 'stage_count', ['rollout_id', 'stage', 'reason'], stages.changes);
  await upsert(db, 'slice_book', ['rollout_id'], slicing.books);
  await addCounts(db, 'slice_count', ['rollout_id', 'place', 'stage'], slicing.counts.changes);
  const sums = sql`stored.devices + excluded.devices, stored.bytes + excluded.bytes`;
  await upsert(db, 'fetched_count', ['rollout_id', 'updated'], fetched.changes, sums);
}

// Rows travel as one JSON parameter, which is far cheaper to build and to plan than thousands of placeholders.

function asRows(table: keyof FleetTables, rows: object[]): RawBuilder<unknown> {
  return sql`json_populate_recordset(null::${sql.id('pawl_fleet', table)}, ${JSON.stringify(rows)})`;
}

function columns(names: string[], table?: string): RawBuilder<unknown> {
  return sql.join(names.map((name) => (table ? sql.id(table, name) : sql.id(name))));
}

async function rowsFor<Row>(db: Db, table: keyof FleetTables, key: string[], keys: object[]): Promise<Row[]> {
  if (keys.length === 0) return [];
  // The lateral limit holds the planner to one look-up for each key, even before it has statistics.
  const query = sql<Row>`
    select found.* from ${asRows(table, keys)} wanted, lateral (
      select * from ${sql.id('pawl_fleet', table)} stored where (${columns(key, 'stored')}) = (${columns(key, 'wanted')}) limit 1
    ) found`;
  return (await query.execute(db)).rows;
}

async function upsert(
  db: Db,
  table: keyof FleetTables,
  key: string[],
  rows: object[],
  merged?: RawBuilder<unknown>,
): Promise<void> {
  if (!rows[0]) return;
  const all = Object.keys(rows[0]);
  const rest = all.filter((name) => !key.includes(name));
  await sql`
    insert into ${sql.id('pawl_fleet', table)} as stored (${columns(all)}) select ${columns(all)} from ${asRows(table, rows)}
    on conflict (${columns(key)}) do update set (${columns(rest)}) = row(${merged ?? columns(rest, 'excluded')})`.execute(
    db,
  );
}

async function addCounts(
  db: Db,
  table: 'version_count' | 'stage_count' | 'slice_count',
  key: string[],
  changes: { devices: number }[],
): Promise<void> {
  await upsert(db, table, key, changes, sql`stored.devices + excluded.devices`);
  const fallen = changes.filter(({ devices }) => devices < 0);
  if (fallen.length === 0) return;
  await sql`
    delete from ${sql.id('pawl_fleet', table)}
    where devices = 0 and (${columns(key)}) in (select ${columns(key)} from ${asRows(table, fallen)})`.execute(db);
}
