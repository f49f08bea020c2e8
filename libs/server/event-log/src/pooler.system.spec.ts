import { describeWith, eventually, Sandbox } from '@pawl/test-servers';
import { PgBouncer } from '@pawl/test-servers/pgbouncer';
import { sql } from 'kysely';
import { EventLog, isDatabaseOutage, Projection } from './index.ts';

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

const upTo = (length) => Array.from({ length }, (_, n) => n + 1);
const spec = (schema) => ({
  schema,
  migrations: { '001': { up: (db) => sql`create table ${sql.id(schema, 'seen')} (position bigint)`.execute(db) } },
  async apply(db, events) {
    for (const { position } of events) await db.insertInto('seen').values({ position }).execute();
  },
});
const append = (log, length) =>
  log.execute('ada', () => upTo(length).map((n) => ({ type: 'branch.created', data: { branch: `b${n}` } })));

async function seen(projection) {
  const rows = await (await projection.current()).selectFrom('seen').selectAll().orderBy('position').execute();
  return rows.map(({ position }) => position);
}

describeWith(['postgres', 'pgbouncer'], 'the log behind PgBouncer in transaction mode', () => {
  let postgres, pooler, admin, database;
  let count = 0;

  async function open(server = pooler) {
    const log = await EventLog.open(server.url.replace(/postgres$/, database));
    sandbox.adopt({ stop: () => log.close() });
    return log;
  }
  const replicas = (length) => Promise.all(upTo(length).map(() => open()));
  const advisoryLocks = async () =>
    (await sql`select from pg_locks where locktype = 'advisory'`.execute(admin.db)).rows.length;

  beforeAll(async () => {
    postgres = await sandbox.postgres();
    pooler = await sandbox.adopt(new PgBouncer(sandbox.path('pgbouncer'), postgres.url)).start();
    database = 'postgres';
    admin = await open(postgres);
  });
  beforeEach(() => sql`create database ${sql.id((database = `test_${++count}`))}`.execute(admin.db));

  it('leaves no lock or setting in a session when it migrates', async () => {
    const log = await open();
    expect(await advisoryLocks()).toBe(0);
    const { rows } = await sql`select name from pg_settings where source = 'session' and name like '%timeout'`.execute(
      log.db,
    );
    expect(rows).toEqual([]);
  });

  it('migrates once when more replicas race than the pooler has connections', async () => {
    const logs = await replicas(6);
    const projections = await Promise.all(logs.map((log) => Projection.open(log, spec('one'))));
    await append(logs[0], 2);
    expect(await seen(projections[5])).toEqual([1, 2]);
  });

  it('names the cause of a failed migration, and keeps no lock for it', async () => {
    const log = await open();
    const broken = { '001': { up: (db) => sql`select 1 / 0`.execute(db) } };
    await expect(log.migrate('one', broken)).rejects.toMatchObject({ cause: { message: 'division by zero' } });
    expect(await advisoryLocks()).toBe(0);
  });

  it('keeps projections apart whose replicas share sessions, and rebuilds them', async () => {
    const direct = await open(postgres);
    for (const schema of ['one', 'two']) await Projection.open(direct, spec(schema));
    const logs = await replicas(4);
    const projections = await Promise.all(logs.map((log, n) => Projection.open(log, spec(n % 2 ? 'one' : 'two'))));
    for (const [n, log] of logs.entries()) {
      await append(log, 300);
      expect(await Promise.all(projections.map(seen))).toEqual(Array(4).fill(upTo(300 * (n + 1))));
    }

    await sql`delete from one.seen`.execute(direct.db);
    await projections[1].rebuild.begin();
    while (!(await projections[3].rebuild.advance()).isDone);
    expect(await seen(projections[1])).toEqual(upTo(1200));
  });

  it('still prepares its writes where the session is its own', async () => {
    const prepared = (log) =>
      log.pipelined(async (db) => {
        await db.deleteFrom('pawl_log.consumer').where('name', '=', 'none').execute();
        return (await sql`select from pg_prepared_statements`.execute(db)).rows.length;
      });
    expect([await prepared(await open(postgres)), await prepared(await open())]).toEqual([1, 0]);
  });

  it('makes the pooler drop a session that is stuck read-only', async () => {
    await open(postgres);
    await sql`alter database ${sql.id(database)} set default_transaction_read_only = on`.execute(admin.db);
    const log = await open();
    await expect(append(log, 1)).rejects.toMatchObject({ code: '25006' });
    await log.head();
    await sql`alter database ${sql.id(database)} reset all`.execute(admin.db);
    expect(await append(log, 1)).toMatchObject([{ position: 1 }]);
  });

  it("takes the pooler's errors for an outage while Postgres is away, and then goes on", async () => {
    const settings = ['query_wait_timeout = 1', 'server_login_retry = 1'];
    const impatient = await sandbox.adopt(new PgBouncer(sandbox.path('impatient'), postgres.url, settings)).start();
    const log = await eventually(() => open(impatient));
    await postgres.stop();
    expect(await append(log, 1).catch(isDatabaseOutage)).toBe(true);
    await postgres.start();
    expect(await eventually(() => append(log, 1))).toMatchObject([{ position: 1 }]);
  });
});
