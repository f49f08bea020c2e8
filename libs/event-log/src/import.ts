import type { LoggedEvent } from '@pawl/events';
import { sql, type Kysely } from 'kysely';
import { lockingTransaction, LOCKS } from './database.ts';
import { LogReader } from './log-reader.ts';
import { toRow, type LogTables } from './log.schema.ts';
import { Spool } from './spool.ts';

const CHARACTERS_PER_INSERT = 2 ** 20;

export class LogNotEmpty extends Error {
  constructor(position: number) {
    super(
      `This instance's log already ends at event ${position}. Import into a new instance, before any other change.`,
    );
  }
}

/**
 * Fills an empty log with events that already have their places, all or none. They wait on disk until the last has
 * come, so that a slow sender holds no lock, transaction or connection.
 */
export async function importEvents(db: Kysely<LogTables>, events: AsyncIterable<LoggedEvent>): Promise<void> {
  await requireEmpty(db);
  const spool = await Spool.open();
  try {
    for await (const rows of jsonRows(events)) await spool.add(rows);
    await lockingTransaction(db, async (transaction) => {
      await sql`select pg_advisory_xact_lock(${LOCKS.append})`.execute(transaction);
      await requireEmpty(transaction);
      for await (const rows of spool.texts()) {
        await sql`
          insert into pawl_log.event select * from jsonb_populate_recordset(null::pawl_log.event, ${rows})
        `.execute(transaction);
      }
      // Without statistics, the first readers would get plans made for an empty table.
      await sql`analyze pawl_log.event (position, stream, type)`.execute(transaction);
    });
  } finally {
    await spool.close();
  }
}

async function requireEmpty(db: Kysely<LogTables>): Promise<void> {
  const { position } = await new LogReader(db).head();
  if (position > 0) throw new LogNotEmpty(position);
}

async function* jsonRows(events: AsyncIterable<LoggedEvent>): AsyncGenerator<string> {
  let rows = '';
  for await (const event of events) {
    if (rows.length >= CHARACTERS_PER_INSERT) {
      yield `[${rows}]`;
      rows = '';
    }
    rows += (rows && ',') + JSON.stringify({ ...toRow(event), data: event.data });
  }
  yield `[${rows}]`;
}
