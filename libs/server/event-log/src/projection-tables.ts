import type { LoggedEvent } from '@pawl/events';
import { sql, type Kysely, type RawBuilder } from 'kysely';
import type { Migrations } from './migrations.ts';
import { LogReader } from './log-reader.ts';
import type { LogTables } from './log.schema.ts';

const BATCH = 500;

/** One service's tables. They hold nothing but what the log says, since a rebuild replaces their whole schema. */
export interface ProjectionSpec<Tables> {
  schema: string;
  migrations: Migrations;
  /**
   * Takes the next events, in order. A statement for each event would make a rebuild several times slower, so it
   * writes those of a common type together. Its writes are pipelined, and report no row counts.
   */
  apply(db: Kysely<Tables>, events: LoggedEvent[]): Promise<unknown>;
}

export function positionTable(schema: string): RawBuilder<unknown> {
  return sql.id(schema, 'projected');
}

export function migrationsOf<Tables>({ schema, migrations }: ProjectionSpec<Tables>): Migrations {
  const table = positionTable(schema);
  const up = async (db: Kysely<unknown>): Promise<void> => {
    await sql`create table ${table} (position bigint not null); insert into ${table} values (0)`.execute(db);
  };
  return { '000-position': { up }, ...migrations };
}

export function tablesOf<Tables>(db: Kysely<LogTables>, { schema }: ProjectionSpec<Tables>): Kysely<Tables> {
  return db.withSchema(schema) as unknown as Kysely<Tables>;
}

export async function positionOf(db: Kysely<LogTables>, schema: string, lock = sql``): Promise<number> {
  const [row] = (await sql<{ position: number }>`select position from ${positionTable(schema)} ${lock}`.execute(db))
    .rows;
  if (!row) throw new Error(`The schema "${schema}" has lost its position. Run "pawl log rebuild" for its service.`);
  return row.position;
}

/** Applies the next events under a lock on the position, and gives the new position. */
export async function applyBatch<Tables>(
  transaction: Kysely<LogTables>,
  spec: ProjectionSpec<Tables>,
): Promise<number> {
  const tables = tablesOf(transaction, spec);
  const reached = await positionOf(transaction, spec.schema, sql`for update`);
  const events = await new LogReader(transaction).after(reached, BATCH);
  await spec.apply(tables, events);
  const position = events.at(-1)?.position ?? reached;
  await sql`update ${positionTable(spec.schema)} set position = ${position}`.execute(transaction);
  return position;
}
