import { describeWith, eventually, Sandbox } from '@pawl/test-servers';
import { sql } from 'kysely';
import { EventLog, Projection } from './index.ts';

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

const upTo = (length) => Array.from({ length }, (_, n) => n + 1);

/** It names its schema in raw SQL and has no key, so an event that went astray or counted twice would show. */
const spec = (before = () => undefined) => ({
  schema: 'seen',
  migrations: { '001': { up: (db) => sql`create table seen.seen (position bigint check (position > 0))`.execute(db) } },
  async apply(db, events) {
    for (const { position } of events) {
      await before(position, db);
      await sql`insert into seen.seen values (${position})`.execute(db);
    }
  },
});

async function seen(projection) {
  const rows = await (await projection.current()).selectFrom('seen').selectAll().orderBy('position').execute();
  return rows.map(({ position }) => position);
}

async function finish(...replicas) {
  for (let turn = 0; !(await replicas[turn % replicas.length].rebuild.advance()).isDone; turn++);
}

/** Holds `apply` at one position, once it is armed. */
function gateAt(wanted) {
  const [arrival, opening] = [Promise.withResolvers(), Promise.withResolvers()];
  const gate = { isArmed: false, reached: arrival.promise, open: opening.resolve };
  gate.before = (position, db) => {
    if (!gate.isArmed || position !== wanted) return undefined;
    gate.isArmed = false;
    // A busy machine must not end the held transaction.
    return sql`set local idle_in_transaction_session_timeout = 0`.execute(db).then(() => {
      arrival.resolve(db);
      return opening.promise;
    });
  };
  return gate;
}

describeWith(['postgres'], 'a projection', () => {
  let server, log, replica;
  let count = 0;

  beforeAll(async () => (server = await sandbox.postgres()));
  beforeEach(async () => {
    const admin = await EventLog.open(server.url);
    await sql`create database ${sql.id(`test_${++count}`)}`.execute(admin.db);
    await admin.close();
    [log, replica] = await Promise.all(
      [1, 2].map(() => EventLog.open(server.url.replace(/postgres$/, `test_${count}`))),
    );
  });
  afterEach(() => Promise.all([log.close(), replica.close()]));

  const append = (length) =>
    log.execute('ada', () => upTo(length).map((n) => ({ type: 'branch.created', data: { branch: `b${n}` } })));
  const schemas = async () =>
    (await sql`select nspname from pg_namespace where nspname like 'seen%'`.execute(log.db)).rows.map(
      ({ nspname }) => nspname,
    );
  const waiters = (length) =>
    eventually(async () =>
      expect((await sql`select from pg_locks where not granted`.execute(log.db)).rows).toHaveLength(length),
    );

  it('reads the writes that it has not waited for', async () => {
    const counts = [];
    await append(3);
    await Projection.open(
      log,
      spec(async (_, db) => counts.push((await db.selectFrom('seen').selectAll().execute()).length)),
    );
    expect(counts).toEqual([0, 1, 2]);
  });

  it('takes back a batch in which Postgres refused a write, and names the cause', async () => {
    let isBroken = true;
    const breaking = (position, db) =>
      isBroken && position === 2 && db.insertInto('seen').values({ position: -1 }).execute();
    const projection = await Projection.open(log, spec(breaking));
    await append(3);
    await expect(seen(projection)).rejects.toThrow('violates check constraint');
    isBroken = false;
    expect(await seen(projection)).toEqual([1, 2, 3]);
  });

  it.each(['delete from seen.seen where position > 7', 'drop table seen.seen', 'delete from seen.projected'])(
    'is repaired by a rebuild after: %s',
    async (damage) => {
      await append(1200);
      const [one, other] = await Promise.all([log, replica].map((source) => Projection.open(source, spec())));
      await sql.raw(damage).execute(log.db);
      await one.rebuild.begin();
      await finish(other, one);
      expect([await seen(one), await seen(other), await schemas()]).toEqual([upTo(1200), upTo(1200), ['seen']]);
    },
  );

  it('answers, new writes included, in the middle of a rebuild', async () => {
    const gate = gateAt(2);
    await append(3);
    const [one, other] = [await Projection.open(log, spec(gate.before)), await Projection.open(replica, spec())];
    await one.rebuild.begin();
    gate.isArmed = true;
    const rebuilt = finish(one);
    await gate.reached;
    await append(2);
    expect([await seen(one), await seen(other)]).toEqual([upTo(5), upTo(5)]);
    gate.open();
    await rebuilt;
    expect(await seen(other)).toEqual(upTo(5));
  });

  it('counts each event once when a replica waits for the takeover, and the takeover for a replica', async () => {
    const gate = gateAt(4);
    await append(3);
    const [one, other] = [await Projection.open(log, spec()), await Projection.open(replica, spec(gate.before))];
    await one.rebuild.begin();
    await append(2);
    gate.isArmed = true;
    const first = seen(other);
    await gate.reached;
    const rebuilt = finish(one);
    await waiters(1);
    await append(2);
    const second = seen(other);
    await waiters(2);
    gate.open();
    await rebuilt;
    expect((await first).slice(0, 5)).toEqual(upTo(5));
    expect([await second, await seen(one)]).toEqual([upTo(7), upTo(7)]);
  });

  it('is untouched by a crash in mid-rebuild, and another replica finishes the work', async () => {
    const gate = gateAt(2);
    await append(3);
    const [one, other] = [await Projection.open(log, spec(gate.before)), await Projection.open(replica, spec())];
    await one.rebuild.begin();
    gate.isArmed = true;
    const doomed = finish(one);
    await expect(sql`select pg_terminate_backend(pg_backend_pid())`.execute(await gate.reached)).rejects.toThrow();
    gate.open();
    await expect(doomed).rejects.toThrow();
    expect(await seen(other)).toEqual(upTo(3));
    await finish(other);
    expect([await seen(one), await schemas()]).toEqual([upTo(3), ['seen']]);
  });

  it('can be rebuilt by two callers at once', async () => {
    await append(700);
    const replicas = await Promise.all([log, replica].map((source) => Projection.open(source, spec())));
    await sql`delete from seen.seen`.execute(log.db);
    await Promise.all(replicas.map((one) => one.rebuild.begin().then(() => finish(one))));
    expect([await seen(replicas[0]), await schemas()]).toEqual([upTo(700), ['seen']]);
  });

  it('is not rebuilt by a replica of an older release', async () => {
    const older = await Projection.open(log, spec());
    await Projection.open(replica, {
      ...spec(),
      migrations: { ...spec().migrations, '002': { up: async () => undefined } },
    });
    await older.rebuild.begin();
    await expect(finish(older)).rejects.toThrow('different releases');
  });
});
