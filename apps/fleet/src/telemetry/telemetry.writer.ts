import { Injectable } from '@nestjs/common';
import { lockingTransaction } from '@pawl/event-log';
import type { Telemetry } from '@pawl/events';
import { newDevice, type Attempt, type DeviceRecord } from '@pawl/rules';
import { sql, type Kysely } from 'kysely';
import pMap from 'p-map';
import { FleetDatabase, tagsOf, type AttemptRow, type FleetTables } from '../fleet.schema.ts';
import { Batch, batchesOf } from './batch.ts';
import { findRows, writeRows } from './bulk.ts';
import { Counts } from './counts.ts';
import { heardIn, noteHeard } from './heard.ts';
import { lockCounts, lockShards } from './locks.ts';
import { Slicing } from './slicing.ts';

type Db = Kysely<FleetTables>;

/** Postgres works on one batch while this process prepares the other. */
const AT_ONCE = 2;

/** Stores each batch in one transaction and a handful of statements. Rows and counts change together. */
@Injectable()
export class TelemetryWriter {
  constructor(private readonly fleet: FleetDatabase) {}

  /** What was heard vouches that all before it is stored, so it goes with the only batch, or after them all. */
  async store(messages: Telemetry[]): Promise<void> {
    const batches = batchesOf(messages);
    const last = batches.length === 1 ? batches.pop() : undefined;
    await this.writeAll(batches);
    await this.write(last ?? new Batch(), heardIn(messages));
  }

  /** It vouches for no time, or devices whose polls are still waiting would seem silent. */
  storeAhead(messages: Telemetry[]): Promise<void> {
    return this.writeAll(batchesOf(messages));
  }

  private async writeAll(batches: Batch[]): Promise<void> {
    await pMap(batches, (batch) => this.write(batch), { concurrency: AT_ONCE });
  }

  private write(batch: Batch, heard = new Map<string, Set<number>>()): Promise<void> {
    return lockingTransaction(this.fleet.db, async (db) => {
      const counts = new Counts();
      await lockShards(db, [...batch.shards]);
      await writeDevices(db, batch, counts);
      await writeAttempts(db, batch, counts);
      await lockCounts(db);
      await counts.write(db);
      for (const [hardware, times] of heard) await noteHeard(db, hardware, [...times]);
    });
  }
}

async function writeDevices(db: Db, { devices }: Batch, counts: Counts): Promise<void> {
  const stored = await findRows<{ record: DeviceRecord }>(db, 'device', devices.keys, sql`record`);
  const writes = Array.from(devices.byRow.values(), ({ key, steps }, index) => {
    const old = stored[index]?.row.record ?? newDevice();
    const record = steps.reduce((device, step) => step(device), old);
    counts.addDevice(key.hardware, old, -1);
    counts.addDevice(key.hardware, record, 1);
    return { row: { ...key, record, tags: tagsOf(record) }, place: stored[index]?.place };
  });
  await writeRows(db, 'device', writes);
}

async function writeAttempts(db: Db, { attempts, offers }: Batch, counts: Counts): Promise<void> {
  const stored = await findRows<AttemptRow>(db, 'rollout_attempt', attempts.keys);
  const slicing = await Slicing.open(db, [...offers.values()]);
  const writes = [...attempts.byRow].flatMap(([id, { key, steps }], index) => {
    const old = stored[index]?.row;
    const attempt = steps.reduce<Attempt | undefined>((current, step) => step(current), old);
    if (!attempt) return [];
    const counted_as_updated = attempt.stage === 'updated' && attempt.fetched_bytes !== null;
    const sliced = slicing.columnsFor(attempt, old, offers.get(id));
    const isCounted = counted_as_updated === old?.counted_as_updated && sliced.sliced_as === old.sliced_as;
    if (attempt === old && isCounted) return [];
    const row = { ...key, ...attempt, ...sliced, counted_as_updated };
    if (old) counts.addAttempt(old, -1);
    counts.addAttempt(row, 1);
    return [{ row, place: stored[index]?.place }];
  });
  await writeRows(db, 'rollout_attempt', writes);
  await slicing.write(db);
}
