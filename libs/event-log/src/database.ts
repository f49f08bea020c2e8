import { Kysely, PostgresDialect, sql, type Transaction } from 'kysely';
import pg from 'pg';

/** Advisory lock ids. The first half spells "pawl". For `rebuild`, the schema gives the second half. */
export const LOCKS = { append: 0x7061776c_00000001n, migrate: 0x7061776c_00000002n, rebuild: 0x7061776c };

export function connectPool(url: string, overrides: pg.PoolConfig = {}): pg.Pool {
  const types = new pg.TypeOverrides();
  // Positions, sizes and times all stay below 2^53, so they are exact as numbers.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'pawl',
    connectionTimeoutMillis: 10_000,
    query_timeout: 60_000,
    keepAlive: true,
    pipeline: true,
    types,
    ...overrides,
  });
  // A lost connection fails its query. Without these listeners it would end the process as well.
  pool.on('connect', (client) => client.on('error', () => undefined));
  pool.on('error', () => undefined);
  return pool;
}

export function databaseOn<Tables>(pool: pg.Pool): Kysely<Tables> {
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
}

/** A transaction for work under a lock. Postgres ends it if its process freezes, so that the others can go on. */
export function lockingTransaction<Tables, Result>(
  db: Kysely<Tables>,
  work: (transaction: Transaction<Tables>) => Promise<Result>,
): Promise<Result> {
  return db
    .transaction()
    .setIsolationLevel('read committed')
    .execute(async (transaction) => {
      await sql`set local idle_in_transaction_session_timeout = '5s'`.execute(transaction);
      return work(transaction);
    });
}

/** SQLSTATE classes: connection exception, insufficient resources, operator intervention; and the timeout above. */
const OUTAGE_STATE = /^(08|53|57|25P03)/;
const OUTAGE_MESSAGE =
  /^(Connection terminated|timeout exceeded when trying|Query read timeout|Client .* not queryable)/;

export function isDatabaseOutage(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return OUTAGE_STATE.test(error.code ?? '');
  return error instanceof Error && OUTAGE_MESSAGE.test(error.message);
}
