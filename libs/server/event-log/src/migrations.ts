import { sql, type Kysely } from 'kysely';
import { Connections } from './connections.ts';
import { databaseOn, inTransaction, LOCKS } from './database.ts';

interface Migration {
  up(db: Kysely<unknown>): Promise<void>;
  /** Earlier releases still work on what it leaves, so they may start on it. */
  onlyAdds?: true;
}

/** They run in the order of their names. */
export type Migrations = Record<string, Migration>;

/** Every release refuses a name that it doesn't know in the first, and heeds none in the second. */
const RECORDS = { binding: 'kysely_migration', added: 'added_migration' };

/** After this long, Postgres takes back the migration of a process that has frozen. */
const IDLE_LIMIT = '30s';

/** Brings one schema up to date. Replicas that start together take turns, and one with nothing to do waits for none. */
export async function migrate(url: string, schema: string, migrations: Migrations): Promise<void> {
  // An index on a large table may take many minutes, and so may the wait for another replica's.
  const db = databaseOn(new Connections(url, { query_timeout: undefined }));
  try {
    if ((await pending(db, schema, migrations)).length === 0) return;
    const takeTurn = async (transaction: Kysely<unknown>): Promise<void> => {
      await sql`select pg_advisory_xact_lock(${LOCKS.migrate})`.execute(transaction);
      await runMigrations(transaction, schema, migrations);
    };
    await inTransaction(db, takeTurn, IDLE_LIMIT);
  } finally {
    await db.destroy();
  }
}

/** In a transaction that holds `LOCKS.migrate`. */
export async function runMigrations<Tables>(db: Kysely<Tables>, schema: string, migrations: Migrations): Promise<void> {
  for (const [name, migration] of await pending(db, schema, migrations)) {
    const record = sql.id(schema, migration.onlyAdds ? RECORDS.added : RECORDS.binding);
    try {
      // Even with "if not exists", Postgres wants the right to create one.
      const { rows } = await sql`select from pg_namespace where nspname = ${schema}`.execute(db);
      if (rows.length === 0) await sql`create schema ${sql.id(schema)}`.execute(db);
      await sql`create table if not exists ${record} (name varchar(255) primary key, timestamp varchar(255) not null)`.execute(
        db,
      );
      await migration.up(db.withSchema(schema) as Kysely<unknown>);
      await sql`insert into ${record} values (${name}, ${new Date().toISOString()})`.execute(db);
    } catch (cause) {
      throw new Error(`Can't migrate the schema "${schema}".`, { cause });
    }
  }
}

export async function appliedMigrations<Tables>(db: Kysely<Tables>, schema: string): Promise<string[]> {
  return [...(await namesIn(db, schema, RECORDS.binding)), ...(await namesIn(db, schema, RECORDS.added))];
}

export async function pending<Tables>(
  db: Kysely<Tables>,
  schema: string,
  migrations: Migrations,
): Promise<[string, Migration][]> {
  const unknown = (await namesIn(db, schema, RECORDS.binding)).find((name) => !Object.hasOwn(migrations, name));
  if (unknown !== undefined) {
    throw new Error(
      `A newer release has migrated the schema "${schema}", to ${unknown}. Run that release, or restore a backup.`,
    );
  }
  const applied = await appliedMigrations(db, schema);
  return Object.entries(migrations)
    .filter(([name]) => !applied.includes(name))
    .sort(([one], [other]) => (one < other ? -1 : 1));
}

async function namesIn<Tables>(db: Kysely<Tables>, schema: string, table: string): Promise<string[]> {
  const { rows: found } =
    await sql`select from pg_tables where schemaname = ${schema} and tablename = ${table}`.execute(db);
  if (found.length === 0) return [];
  return (await sql<{ name: string }>`select name from ${sql.id(schema, table)}`.execute(db)).rows.map(
    ({ name }) => name,
  );
}
