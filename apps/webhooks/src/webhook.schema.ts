import type { DeliveryResult } from '@pawl/api';
import type { EventLog, Migrations } from '@pawl/event-log';
import { sql, type Generated, type Kysely } from 'kysely';

const SCHEMA = 'pawl_webhooks';

/** What the log must not hold, so it can't be rebuilt: a webhook's secrets, and how far its deliveries have come. */
export interface WebhookTables {
  endpoint: {
    id: string;
    url: string;
    secret: string;
    /** No event up to here is still to be delivered. */
    position: Generated<number>;
    /** Attempts that have failed since the last that didn't. */
    failures: Generated<number>;
    last_result: DeliveryResult | null;
    /** The lease of whoever is delivering. */
    lease: string | null;
    /** Nobody takes it before this: the end of its lease, or of its wait after a failure. */
    due_at: Generated<Date>;
    created_at: Generated<Date>;
  };
}

const migrations: Migrations = {
  '001-endpoints': {
    async up(db) {
      await sql`
        create table pawl_webhooks.endpoint (
          id text primary key,
          url text not null,
          secret text not null,
          position bigint not null default 0,
          failures integer not null default 0,
          last_result jsonb,
          lease uuid,
          due_at timestamptz not null default now(),
          created_at timestamptz not null default now()
        )
      `.execute(db);
    },
  },
};

export async function openWebhookDatabase(log: EventLog): Promise<Kysely<WebhookTables>> {
  await log.migrate(SCHEMA, migrations);
  return log.db.withSchema(SCHEMA) as unknown as Kysely<WebhookTables>;
}
