import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { jest } from '@jest/globals';
import { chainHash, LOG_START, streams } from '@pawl/events';
import { describeWith, Sandbox } from '@pawl/test-servers';
import { sql } from 'kysely';
import { ConsumerPosition, EventLog, isDatabaseOutage, lockingTransaction, Projection, SpoolError } from './index.ts';

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

const branchCreated = (branch) => ({ type: 'branch.created', data: { branch } });

describeWith(['postgres'], 'the event log', () => {
  let server;
  let log;
  let replica;
  let count = 0;

  beforeAll(async () => (server = await sandbox.postgres()));
  beforeEach(async () => {
    const admin = await EventLog.open(server.url);
    await sql`create database ${sql.id(`test_${++count}`)}`.execute(admin.db);
    await admin.close();
    // Both migrate the empty database at once.
    [log, replica] = await Promise.all(
      [1, 2].map(() => EventLog.open(server.url.replace(/postgres$/, `test_${count}`))),
    );
  });
  afterEach(() => Promise.all([log.close(), replica.close()]));

  it('gives back what it was given, as a CloudEvent', async () => {
    const data = { hardware: 'board', attrs: { 'ü"\'; drop table': [1.5, null, { deep: true }], '': '😀' } };
    const appended = await log.execute('ada', () => [{ type: 'hardware.created', data }]);
    expect(appended).toMatchObject([
      { specversion: '1.0', subject: 'hardware/board', actor: 'ada', position: 1, data },
    ]);
    expect(await replica.after(0, 10)).toEqual(appended);
  });

  it('keeps positions gapless, times in order and hashes chained, under writers that race', async () => {
    const write = (_, n) =>
      [log, replica][n % 2].execute('ada', () => [branchCreated(`a${n}`), branchCreated(`b${n}`)]);
    await Promise.all(Array.from({ length: 40 }, write));

    const events = await log.after(0, 1000);
    expect(events.map(({ position }) => position)).toEqual(Array.from({ length: 80 }, (_, n) => n + 1));
    expect(events.map(({ time }) => time)).toEqual(events.map(({ time }) => time).sort());
    events.forEach((event, n) => expect(event.hash).toBe(chainHash((events[n - 1] ?? LOG_START).hash, event)));
  });

  it.each([
    ['a stream', async (facts) => (await facts.stream(streams.branches())).length],
    ['the newest event of a type', async (facts) => (await facts.newest('branch.created'))?.position ?? 0],
  ])('decides again when %s that the decision read has moved', async (_, read) => {
    const write = (_, n) =>
      [log, replica][n % 2].execute('ada', async (facts) => [branchCreated(`b${await read(facts)}`)]);
    await Promise.all(Array.from({ length: 12 }, write));
    expect((await log.after(0, 100)).map(({ data }) => data.branch)).toEqual(
      Array.from({ length: 12 }, (_, n) => `b${n}`),
    );
  });

  it('gives up, having appended nothing, when the stream moves every time', async () => {
    const starved = log.execute('ada', async (facts) => {
      await facts.stream(streams.branches());
      await replica.execute('bob', () => [branchCreated('busy')]);
      return [branchCreated('starved')];
    });
    await expect(starved).rejects.toThrow('Other commands keep changing branches');
    expect(new Set((await log.after(0, 100)).map(({ actor }) => actor))).toEqual(new Set(['bob']));
  });

  it('appends none of a batch with one invalid event', async () => {
    await expect(log.execute('ada', () => [branchCreated('fine'), branchCreated('../bad')])).rejects.toThrow();
    expect(await log.head()).toEqual(LOG_START);
  });

  it.each(["update pawl_log.event set actor = 'eve'", 'delete from pawl_log.event', 'truncate pawl_log.event'])(
    'refuses: %s',
    async (statement) => {
      await log.execute('ada', () => [branchCreated('a')]);
      await expect(sql.raw(statement).execute(log.db)).rejects.toThrow('append-only');
    },
  );

  it('refuses to read an event from a newer release', async () => {
    await sql`insert into pawl_log.event values (1, gen_random_uuid(), 's', 't', 2, now(), 'a', '{}', 'h')`.execute(
      log.db,
    );
    await expect(log.after(0, 1)).rejects.toThrow('schema version 2');
  });

  it("never moves a consumer's position back", async () => {
    await new ConsumerPosition(log, 'c').save(7);
    await new ConsumerPosition(replica, 'c').save(3);
    expect([await new ConsumerPosition(log, 'c').load(), await new ConsumerPosition(log, 'other').load()]).toEqual([
      7, 0,
    ]);
  });

  it.each([
    ['25006', true],
    ['25P04', true],
    ['40001', true],
    ['40P01', true],
    ['53100', true],
    ['55P03', true],
    ['58030', true],
    ['23505', false],
    ['28P01', false],
  ])('knows whether SQLSTATE %s may pass by itself', async (state, mayPass) => {
    const up = (db) => sql.raw(`do $$ begin raise sqlstate '${state}'; end $$`).execute(db);
    expect(await up(log.db).catch(isDatabaseOutage)).toBe(mayPass);
    expect(await log.migrate('failing', { '001': { up } }).catch(isDatabaseOutage)).toBe(mayPass);
  });

  it('names the temporary folder when an import has no room to wait in', async () => {
    const events = await log.execute('ada', () => [branchCreated('a')]);
    const noRoom = Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
    await using file = await open(import.meta.filename);
    const spy = jest.spyOn(Object.getPrototypeOf(file), 'appendFile').mockRejectedValue(noRoom);
    const failure = await log.import(events, events[0]).catch((error) => error);
    spy.mockRestore();
    expect(failure).toBeInstanceOf(SpoolError);
    expect(failure).toMatchObject({ message: expect.stringContaining(tmpdir()), cause: noRoom });
  });

  it('names what ended a transaction, though its rollback fails too', async () => {
    const ended = lockingTransaction(log.db, (db) => sql`select pg_terminate_backend(pg_backend_pid())`.execute(db));
    await expect(ended).rejects.toMatchObject({ code: '57P01' });
  });

  describe('a projection', () => {
    const spec = (before = () => undefined) => ({
      schema: 'seen',
      migrations: { '001': { up: (db) => sql`create table seen.seen (position bigint)`.execute(db) } },
      async apply(db, events) {
        for (const { position } of events) {
          before(position);
          await db.insertInto('seen').values({ position }).execute();
        }
      },
    });
    const seen = async (projection) =>
      (await (await projection.current()).selectFrom('seen').selectAll().execute()).map(({ position }) => position);
    const append = (length) => log.execute('ada', () => Array.from({ length }, (_, n) => branchCreated(`b${n}`)));

    it('applies each event once, with two replicas catching up at once', async () => {
      const projections = await Promise.all([log, replica].map((source) => Projection.open(source, spec())));
      await append(1200);
      const expected = Array.from({ length: 1200 }, (_, n) => n + 1);
      expect(await Promise.all([...projections, ...projections].map(seen))).toEqual(Array(4).fill(expected));
    });

    it('takes back a batch that failed, and goes on from the same place', async () => {
      let isBroken = true;
      const projection = await Projection.open(
        log,
        spec((position) => {
          if (isBroken && position === 2) throw new Error('broken');
        }),
      );
      await append(3);
      await expect(seen(projection)).rejects.toThrow('broken');
      isBroken = false;
      expect(await seen(projection)).toEqual([1, 2, 3]);
    });

    it('refuses a schema that a newer release has migrated', async () => {
      await Projection.open(log, {
        ...spec(),
        migrations: { ...spec().migrations, '002': { up: async () => undefined } },
      });
      await expect(Projection.open(log, spec())).rejects.toThrow('A newer release has migrated the schema "seen"');
    });

    it('starts on a schema that a newer release has only added to, and adds to it once', async () => {
      const up = (db) => sql`alter table seen.seen add note text`.execute(db);
      const newer = { ...spec(), migrations: { ...spec().migrations, '002': { up, onlyAdds: true } } };

      for (const release of [newer, spec(), newer]) await expect(Projection.open(log, release)).resolves.toBeDefined();
    });

    it("starts while another schema's migration is under way", async () => {
      await Projection.open(log, spec());
      const [begun, allowed] = [Promise.withResolvers(), Promise.withResolvers()];
      const slow = replica.migrate('slow', { '001': { up: () => (begun.resolve(), allowed.promise) } });
      await begun.promise;
      expect(await seen(await Projection.open(log, spec()))).toEqual([]);
      allowed.resolve();
      await slow;
    });

    it('names the cause when a migration fails, takes it back, and lets the next replica try', async () => {
      const broken = { ...spec().migrations, '002': { up: (db) => sql`select 1 / 0`.execute(db) } };
      await expect(log.migrate('seen', broken)).rejects.toMatchObject({ cause: { message: 'division by zero' } });
      await append(2);
      expect(await seen(await Projection.open(replica, spec()))).toEqual([1, 2]);
    });
  });
});
