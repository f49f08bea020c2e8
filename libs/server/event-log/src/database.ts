import { Kysely, PostgresDialect, sql, type PostgresPool, type RawBuilder, type Transaction } from 'kysely';
import pRetry from 'p-retry';
import { isReadOnly } from './outages.ts';

// Nothing may outlast its transaction: no lock, setting or prepared statement. A pooler gives the session to another client.

/** Advisory lock ids. The first half spells "pawl". For `rebuild`, the schema gives the second half. */
export const LOCKS = { append: 0x7061776c_00000001n, migrate: 0x7061776c_00000002n, rebuild: 0x7061776c };

export type Work<Tables, Result> = (transaction: Transaction<Tables>) => Promise<Result>;

export function databaseOn<Tables>(pool: { connect(): Promise<object>; end(): Promise<void> }): Kysely<Tables> {
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: pool as PostgresPool }) });
}

/**
 * A transaction for work under a lock. Postgres ends it if its process freezes, so that the others can go on.
 * The work may be run again, so it must change nothing outside the database.
 */
export function lockingTransaction<Tables, Result>(db: Kysely<Tables>, work: Work<Tables, Result>): Promise<Result> {
  return pastReadOnlySessions(() => inTransaction(db, work));
}

/** A session may be left over from a time when Postgres was read-only. Each try gets a newer one. */
export function pastReadOnlySessions<Result>(transact: () => Promise<Result>): Promise<Result> {
  return pRetry(transact, { retries: 2, minTimeout: 0, shouldRetry: ({ error }) => isReadOnly(error) });
}

export async function inTransaction<Tables, Result>(
  db: Kysely<Tables>,
  work: Work<Tables, Result>,
  idleLimit = '5s',
): Promise<Result> {
  let failure: unknown;
  async function limited(transaction: Transaction<Tables>): Promise<Result> {
    try {
      await limitsOfSilence(idleLimit).execute(transaction);
      return await work(transaction);
    } catch (error) {
      throw (failure = error);
    }
  }
  try {
    return await db.transaction().setIsolationLevel('read committed').execute(limited);
  } catch (error) {
    // On a connection that is gone the rollback fails too, and its error would hide the cause.
    throw failure ?? error;
  }
}

/**
 * A client that is lost halfway through a statement doesn't count as idle. TCP would notice after two hours, and its locks
 * would stop every command until then. Postgres has the last setting only on Linux, and complains elsewhere.
 */
function limitsOfSilence(idleLimit: string): RawBuilder<unknown> {
  return sql`
    select set_config('idle_in_transaction_session_timeout', ${sql.lit(idleLimit)}, true),
      set_config('tcp_keepalives_idle', '5', true), set_config('tcp_keepalives_interval', '1', true),
      case when version() like '%linux%' then set_config('tcp_user_timeout', '10s', true) end
  `;
}
