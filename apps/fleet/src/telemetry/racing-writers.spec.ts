import { EventLog } from '@pawl/event-log';
import { describeWith, eventually, Sandbox } from '@pawl/test-servers';
import * as fc from 'fast-check';
import { sql } from 'kysely';
import { openFleetDatabase } from '../fleet.schema.ts';
import { anonymiseAttempts, betweenBatches, forgetDevices } from '../retention/forget.ts';
import { lockShards, shardOf } from './locks.ts';
import { TelemetryWriter } from './telemetry.writer.ts';

const hardware = 'board';
const ids = Array.from({ length: 700 }, (_, n) => `d${n}`);
const message = (type, data) => ({ type, time: new Date().toISOString(), data });

const polled = (deviceids, installed = '1', at = Date.now()) =>
  message('devices.polled', {
    heard: [hardware],
    polls: deviceids.map((deviceid) => ({
      ...{ hardware, deviceid, at, instance: 'a', labels: { rev: `r${deviceid.at(-1)}`, serial: deviceid } },
      slots: [{ slot: 'rootfs', installed, offered: 1 }],
    })),
  });

const reported = (deviceids, state, seq) =>
  message('devices.reported', {
    devices: deviceids.map((deviceid) => ({
      ...{ hardware, deviceid, instance: 'a' },
      reports: [{ seq, slot: 'rootfs', version: '2', rollout_id: 1, state, fetched_bytes: seq }],
    })),
  });

/** Each table of counts, and the same from the rows. */
const RECOUNTS = {
  version_count: `select hardware, key as slot, coalesce(value->>'installed', '') as version, count(*) as devices
    from pawl_fleet.device, jsonb_each(record->'slots') group by 1, 2, 3`,
  stage_count: 'select rollout_id, stage, reason, count(*) as devices from pawl_fleet.rollout_attempt group by 1, 2, 3',
  slice_count: `select rollout_id, place, stage, count(*) as devices
    from pawl_fleet.rollout_attempt, unnest(slices) place where stage <> 'offered' group by 1, 2, 3`,
  fetched_count: `select rollout_id, stage = 'updated' as updated, count(*) as devices, sum(fetched_bytes) as bytes
    from pawl_fleet.rollout_attempt where fetched_bytes is not null group by 1, 2`,
};

describeWith(['postgres'], 'replicas that write side by side', () => {
  const sandbox = new Sandbox();
  let db, writers;
  beforeAll(async () => {
    const { url } = await sandbox.postgres();
    const logs = [await EventLog.open(url), await EventLog.open(url), await EventLog.open(url)];
    for (const log of logs) sandbox.adopt({ stop: () => log.close() });
    const replicas = await Promise.all(logs.map(openFleetDatabase));
    [{ db }, writers] = [replicas[0], replicas.map((fleet) => new TelemetryWriter(fleet))];
  });
  beforeEach(async () => {
    for (const table of ['device', 'rollout_attempt', 'slice_book', 'heard', ...Object.keys(RECOUNTS)])
      await db.deleteFrom(table).execute();
  });
  afterAll(() => sandbox.close());

  const rows = async (query) => (await sql.raw(query).execute(db)).rows;
  const race = (messages) =>
    Promise.all(
      writers.map(async (writer, turn) => {
        for (const one of messages.filter((_, n) => n % writers.length === turn)) await writer.store([one]);
      }),
    );
  async function expectCountsToAgree() {
    for (const [table, recount] of Object.entries(RECOUNTS)) {
      const counts = await rows(`select * from pawl_fleet.${table} where devices <> 0 order by 1, 2, 3`);
      expect(counts).toEqual(await rows(`${recount} order by 1, 2, 3`));
    }
  }

  /** Runs `meanwhile` while a transaction holds the locks that `lock` takes. */
  const holding = (lock, meanwhile) =>
    db.transaction().execute(async (transaction) => {
      await lock(transaction);
      return meanwhile();
    });
  const oneWaits = () =>
    eventually(async () =>
      expect(await rows("select from pg_locks where locktype = 'advisory' and not granted")).toHaveLength(1),
    );

  it('count each device once, when all of them get the same messages', async () => {
    const messages = [polled(ids), reported(ids, 'WRITING', 1), reported(ids.slice(100), 'UPDATED', 2)];
    await race(messages.flatMap((one) => [one, one, one]));
    expect(await rows('select stage, devices from pawl_fleet.stage_count order by 1')).toEqual([
      { stage: 'downloading', devices: 100 },
      { stage: 'updated', devices: 600 },
    ]);
    await expectCountsToAgree();
  });

  it('keep counts and slices right, while devices are forgotten too', async () => {
    const some = fc.oneof(fc.shuffledSubarray(ids, { maxLength: 4 }), fc.shuffledSubarray(ids, { minLength: 300 }));
    const news = fc.oneof(
      fc.tuple(some, fc.constantFrom('0', '1')).map((given) => polled(...given)),
      fc
        .tuple(some, fc.constantFrom('WRITING', 'TRIAL', 'UPDATED', 'FAILED'), fc.integer({ min: 1, max: 9 }))
        .map((given) => reported(...given)),
    );
    async function forgetSome() {
      for (const deviceid of [...ids.slice(0, 8), ...ids.slice(0, 8)]) {
        await betweenBatches(db, async (locked) => {
          await forgetDevices(locked, hardware, sql`deviceid = ${deviceid}`);
          await anonymiseAttempts(locked, [1], deviceid, `(${deviceid})`);
        });
      }
    }
    await Promise.all([race(await fc.sample(news, { seed: 1, numRuns: 36 })), forgetSome()]);
    await expectCountsToAgree();
    const misplaced = await rows(`
      select deviceid, places[place + 1] from pawl_fleet.slice_book, pawl_fleet.rollout_attempt, unnest(slices) place
      where deviceid like 'd%' and coalesce(places[place + 1], '') not in
        ('rev=r' || right(deviceid, 1), 'serial=' || deviceid, 'pawl/version=0', 'pawl/version=1')`);
    expect(misplaced).toEqual([]);
  });

  it('wait only for a writer of the same shard', async () => {
    const other = ids.find((id) => shardOf(id) !== shardOf('d0'));
    const { blocked } = await holding(
      (transaction) => lockShards(transaction, [shardOf('d0')]),
      async () => {
        const blocked = writers[1].store([polled(['d0'])]);
        await Promise.all([oneWaits(), writers[2].store([polled([other])])]);
        expect(await rows('select deviceid from pawl_fleet.device')).toEqual([{ deviceid: other }]);
        return { blocked };
      },
    );
    await blocked;
  });

  it("wait for Pawl 0.1.0's writer", async () => {
    const { blocked } = await holding(
      (transaction) => sql`select pg_advisory_xact_lock(${0x7061776c_00000003n})`.execute(transaction),
      async () => {
        const blocked = writers[1].store([polled(['d0'])]);
        await oneWaits();
        return { blocked };
      },
    );
    await blocked;
    expect(await rows('select deviceid from pawl_fleet.device')).toEqual([{ deviceid: 'd0' }]);
  });

  it('vouch for no time with reports that went ahead, and give them their slices when the polls come', async () => {
    const offer = polled(['d0'], '1', Date.now() - 5000);
    await writers[0].storeAhead([reported(['d0'], 'FAILED', 1)]);
    expect(await rows('select from pawl_fleet.heard')).toEqual([]);
    await writers[0].store([offer]);
    expect(await rows('select stage, devices from pawl_fleet.slice_count')).toEqual(
      Array(3).fill({ stage: 'failed', devices: 1 }),
    );
  });
});
