import { sql } from 'kysely';
import type pg from 'pg';
import type { Connections } from './connections.ts';
import { databaseOn, inTransaction, pastReadOnlySessions, type Work } from './database.ts';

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
export function pipelinedTransaction<Tables, Result>(pool: Connections, work: Work<Tables, Result>): Promise<Result> {
  return pastReadOnlySessions(async () => {
    const client = await pool.connect();
    let isSound = false;
    try {
      const result = await new Pipeline(client).transact(work);
      isSound = true;
      return result;
    } finally {
      // After a failure, the client may count statements as prepared that the server refused.
      client.release(!isSound);
    }
  });
}

class Pipeline {
  private failure: Error | undefined;
  private mayPrepare = false;

  constructor(private readonly client: pg.PoolClient & { processID?: number }) {}

  transact<Tables, Result>(work: Work<Tables, Result>): Promise<Result> {
    const connection = { query: this.query.bind(this), release: () => undefined };
    const db = databaseOn<Tables>({ connect: () => Promise.resolve(connection), end: () => Promise.resolve() });
    return inTransaction(db, async (transaction) => {
      // A plan that was made for a small table is kept while the table grows, so it had better use the index.
      const { rows } = await sql<{ pid: number }>`
        select pg_backend_pid() as pid, set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true),
          set_config('enable_hashjoin', 'off', true), set_config('enable_mergejoin', 'off', true)
      `.execute(transaction);
      // A pooler greets its clients with a process id of its own making. Its sessions are shared, so nothing is kept there.
      this.mayPrepare = rows[0]?.pid === this.client.processID;
      return work(transaction);
    });
  }

  private async query(text: string, values: unknown[]): Promise<object> {
    if (values.length > 0 && WRITE.test(text) && !RETURNING.test(text)) {
      const name = this.mayPrepare ? preparedName(text) : undefined;
      this.client.query({ text, values, name }).catch(this.noteFailure);
      return NO_ROWS;
    }
    const result = await this.client.query(text, values).catch(this.noteFailure);
    // The first failure is the cause. Later ones only say that the transaction is aborted.
    if (this.failure) throw this.failure;
    return result as object;
  }

  private readonly noteFailure = (error: unknown): void => {
    this.failure ??= error as Error;
  };
}

function preparedName(text: string): string | undefined {
  if (!preparedNames.has(text) && preparedNames.size < MAX_PREPARED) {
    preparedNames.set(text, `pawl_${preparedNames.size}`);
  }
  return preparedNames.get(text);
}
