import { sql, type Kysely } from 'kysely';
import type { Migrations } from './migrations.ts';

/** Apart from the log's, since a release refuses to start on a schema that a later one has migrated. */
export const KEYS_SCHEMA = 'pawl_idempotency';

/** The events of one append. It has none if the decision was to change nothing. */
export interface Span {
  after: number;
  count: number;
}

export interface KeyRow {
  fingerprint: string;
  /** What each of the command's decisions appended, by its number. */
  steps: Partial<Record<number, Span>>;
  answer: string | null;
}

/** Never edit a released migration: add the next one. */
export const keyMigrations: Migrations = {
  '001-commands': {
    async up(db) {
      await sql`
        create table pawl_idempotency.command (
          actor text collate "C" not null,
          key text collate "C" not null,
          fingerprint text not null,
          steps jsonb not null default '{}',
          answer text,
          expires_at timestamptz not null default now() + interval '24 hours',
          primary key (actor, key)
        );
        create index on pawl_idempotency.command (expires_at);
      `.execute(db);
    },
  },
};

const ROWS_PER_DELETE = 1000;

/** In small batches that wait for no row, so that neither commands nor other replicas are held up. */
export async function deleteExpiredKeys<Tables>(db: Kysely<Tables>): Promise<void> {
  const batch = sql`
    delete from pawl_idempotency.command where (actor, key) in (
      select actor, key from pawl_idempotency.command where expires_at <= now()
      limit ${ROWS_PER_DELETE} for update skip locked
    )`;
  while (Number((await batch.execute(db)).numAffectedRows) === ROWS_PER_DELETE);
}
