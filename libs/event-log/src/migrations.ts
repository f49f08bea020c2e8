import { sql, type Kysely } from 'kysely';
import { Migrator, type Migration } from 'kysely/migration';
import pg from 'pg';
import { connectPool, databaseOn, LOCKS } from './database.ts';

export type Migrations = Record<string, Migration>;

const UNDEFINED_TABLE = '42P01';

/** Brings one schema up to date. Replicas that start together take turns, and one with nothing to do waits for none. */
export async function migrate(url: string, schema: string, migrations: Migrations): Promise<void> {
  // An index on a large table may take many minutes, and so may the wait for another replica's.
  const db = databaseOn(connectPool(url, { query_timeout: undefined }));
  try {
    if (await isUpToDate(db, schema, migrations)) return;
    await db.connection().execute(async (session) => {
      // The lock ends with the session, which Postgres ends if this process freezes.
      await sql`set idle_session_timeout = '30s'; set idle_in_transaction_session_timeout = '30s'`.execute(session);
      await sql`select pg_advisory_lock(${LOCKS.migrate})`.execute(session);
      if (!(await isUpToDate(session, schema, migrations))) await runMigrations(session, schema, migrations);
    });
  } finally {
    await db.destroy();
  }
}

export async function runMigrations<Tables>(db: Kysely<Tables>, schema: string, migrations: Migrations): Promise<void> {
  const provider = { getMigrations: () => Promise.resolve(migrations) };
  const migrator = new Migrator({ db: db.withSchema(schema), provider, migrationTableSchema: schema });
  const { error } = await migrator.migrateToLatest();
  if (error) throw new Error(`Can't migrate the schema "${schema}".`, { cause: error });
}

export async function appliedMigrations<Tables>(db: Kysely<Tables>, schema: string): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`select name from ${sql.id(schema, 'kysely_migration')}`.execute(db);
  return rows.map(({ name }) => name);
}

async function isUpToDate(db: Kysely<unknown>, schema: string, migrations: Migrations): Promise<boolean> {
  const applied = await appliedMigrations(db, schema).catch((error: unknown) => {
    if (error instanceof pg.DatabaseError && error.code === UNDEFINED_TABLE) return [];
    throw error;
  });
  const unknown = applied.find((name) => !Object.hasOwn(migrations, name));
  if (unknown !== undefined) {
    throw new Error(
      `A newer release has migrated the schema "${schema}", to ${unknown}. Run that release, or restore a backup.`,
    );
  }
  return applied.length === Object.keys(migrations).length;
}
