import { Kysely, PostgresDialect, sql, type PostgresPool, type Transaction } from 'kysely';
import type pg from 'pg';
import { lockingTransaction } from './database.ts';

const WRITE = /^\s*(insert|update|delete)\s/i;
const RETURNING = /\breturning\b/i;
const NO_ROWS = { command: 'SELECT', rowCount: 0, rows: [] };

/** Statements whose text varies with their data must not fill the server's memory. */
const MAX_PREPARED = 500;
const preparedNames = new Map<string, string>();

/**
 * A `lockingTransaction` for many small writes, which would otherwise spend their time on round trips and planning.
 * A write that returns no rows is prepared once, and sent without waiting. Postgres still runs everything in order, so
 * a read sees the writes before it, and a write that failed fails the next read or the commit.
 */
export async function pipelinedTransaction<Tables, Result>(
  pool: pg.Pool,
  work: (transaction: Transaction<Tables>) => Promise<Result>,
): Promise<Result> {
  const client = await pool.connect();
  let isSound = false;
  try {
    const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: poolOfOne(client) }) });
    const result = await lockingTransaction(db, async (transaction) => {
      // A plan that was made for a small table is kept while the table grows, so it had better use the index.
      await sql`set local enable_seqscan = off; set local jit = off`.execute(transaction);
      return work(transaction);
    });
    isSound = true;
    return result;
  } finally {
    // After a failure, the client may count statements as prepared that the server refused.
    client.release(!isSound);
  }
}

function poolOfOne(client: pg.PoolClient): PostgresPool {
  let failure: Error | undefined;
  const noteFailure = (error: unknown): void => {
    failure ??= error as Error;
  };

  async function query(text: string, values: unknown[]): Promise<object> {
    if (values.length > 0 && WRITE.test(text) && !RETURNING.test(text)) {
      client.query({ text, values, name: preparedName(text) }).catch(noteFailure);
      return NO_ROWS;
    }
    const result = await client.query(text, values).catch(noteFailure);
    // The first failure is the cause. Later ones only say that the transaction is aborted.
    if (failure) throw failure;
    return result as object;
  }

  const connection = { query, release: () => undefined };
  return { connect: () => Promise.resolve(connection), end: () => Promise.resolve() } as unknown as PostgresPool;
}

function preparedName(text: string): string | undefined {
  if (!preparedNames.has(text) && preparedNames.size < MAX_PREPARED) {
    preparedNames.set(text, `pawl_${preparedNames.size}`);
  }
  return preparedNames.get(text);
}
