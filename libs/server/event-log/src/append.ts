import { randomUUID } from 'node:crypto';
import {
  chainHash,
  CLOUD_EVENT,
  eventSchemas,
  SCHEMA_VERSION,
  streamOf,
  type LoggedEvent,
  type Mark,
  type PawlEvent,
} from '@pawl/events';
import { sql, type Kysely } from 'kysely';
import { lockingTransaction, LOCKS } from './database.ts';
import type { Recorder } from './keyed-command.ts';
import { LogReader, type Selection } from './log-reader.ts';
import { toRow, type LogTables } from './log.schema.ts';
import { LogBehind } from './witness.ts';

/** Postgres takes 65,535 parameters in one statement. */
const ROWS_PER_INSERT = 1000;

export interface Expectation {
  selection: Selection;
  version: number;
}

export class Conflict extends Error {
  constructor([, value]: Selection) {
    super(`Other commands keep changing ${value}. Nothing was changed; try again.`);
  }
}

/** Appends all the events or none. One lock makes positions gapless and in commit order. */
export function append(
  db: Kysely<LogTables>,
  actor: string,
  events: PawlEvent[],
  expectations: Expectation[],
  witnessed: Mark,
  record?: Recorder,
): Promise<LoggedEvent[]> {
  // What goes in stays for good, so it is checked once more here.
  for (const { type, data } of events) eventSchemas[type].parse(data);

  return lockingTransaction(db, async (transaction) => {
    await sql`select pg_advisory_xact_lock(${LOCKS.append})`.execute(transaction);
    const log = new LogReader(transaction);
    if (!(await log.contains(witnessed))) throw new LogBehind(witnessed);
    for (const { selection, version } of expectations) {
      if ((await log.versionOf(selection)) !== version) throw new Conflict(selection);
    }

    const logged = chain(await log.head(), events, actor, await now(transaction));
    for (let start = 0; start < logged.length; start += ROWS_PER_INSERT) {
      const rows = logged.slice(start, start + ROWS_PER_INSERT).map(toRow);
      await transaction.insertInto('pawl_log.event').values(rows).execute();
    }
    await record?.(transaction, logged);
    return logged;
  });
}

/** The database's clock, held back from running backwards, so that time and position agree on the order. */
async function now(db: Kysely<LogTables>): Promise<string> {
  const newest = db.selectFrom('pawl_log.event').select('time').orderBy('position', 'desc').limit(1);
  const { time } = await db
    .selectNoFrom(sql<Date>`greatest(clock_timestamp(), ${newest})`.as('time'))
    .executeTakeFirstOrThrow();
  return time.toISOString();
}

function chain(head: Mark, events: PawlEvent[], actor: string, time: string): LoggedEvent[] {
  let { hash } = head;
  return events.map((event, index) => {
    const placed = {
      ...CLOUD_EVENT,
      ...event,
      id: randomUUID(),
      subject: streamOf(event),
      time,
      actor,
      schemaversion: SCHEMA_VERSION,
      position: head.position + 1 + index,
    };
    hash = chainHash(hash, placed);
    return { ...placed, hash };
  });
}
