import type { LoggedEvent, Mark } from '@pawl/events';
import { sql, type Kysely } from 'kysely';
import { lockingTransaction, LOCKS } from './database.ts';
import type { Recorder } from './keyed-command.ts';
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
 * Adds events that already have their places to a log that ends at `end`, all or none. They wait on disk until
 * the last has come, so that a slow sender holds no lock, transaction or connection.
 */
export async function importEvents(
  db: Kysely<LogTables>,
  events: AsyncIterable<LoggedEvent>,
  end: Mark,
  record?: Recorder,
): Promise<void> {
  await requireEnd(db, end);
  const spool = await Spool.open();
  try {
    for await (const rows of jsonRows(events)) await spool.add(rows);
    await lockingTransaction(db, async (transaction) => {
      await sql`select pg_advisory_xact_lock(${LOCKS.append})`.execute(transaction);
      await requireEnd(transaction, end);
      for await (const rows of spool.texts()) {
        await sql`
          insert into pawl_log.event select * from jsonb_populate_recordset(null::pawl_log.event, ${rows})
        `.execute(transaction);
      }
      await record?.(transaction, []);
      // Without statistics, the first readers would get plans made for an empty table.
      await sql`analyze pawl_log.event (position, stream, type)`.execute(transaction);
    });
  } finally {
    await spool.close();
  }
}

async function requireEnd(db: Kysely<LogTables>, end: Mark): Promise<void> {
  const { position, hash } = await new LogReader(db).head();
  if (hash === end.hash) return;
  if (end.position === 0) throw new LogNotEmpty(position);
  throw new Error(
    `The log has moved from event ${end.position} to ${position} meanwhile. Nothing was added; try again.`,
  );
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
