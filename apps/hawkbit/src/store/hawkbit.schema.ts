import type { EventLog, Migrations } from '@pawl/event-log';
import type { DeviceReports } from '@pawl/events';
import type { Action } from '@pawl/rules';
import { sql, type Generated, type Kysely } from 'kysely';
import type { ImageFacts } from './image-digests.ts';

const SCHEMA = 'pawl_hawkbit';

/** What grows with the fleet, so it is not in the log and can't be rebuilt. The devices are read in `device-row.ts`. */
export interface HawkbitTables {
  action: { id: number; hardware: string; deviceid: string; body: Action };
  /** Reports wait here until JetStream has them. */
  outbox: { id: Generated<number>; body: DeviceReports };
  image: { image_key: string } & ImageFacts;
}

const migrations: Migrations = {
  '001-devices': {
    async up(db) {
      await sql`
        create table pawl_hawkbit.device (
          hardware text not null,
          deviceid text collate "C" not null,
          born bigint not null,
          revision integer not null default 1,
          changed xid8 not null default pg_current_xact_id(),
          token_digest text,
          imported_version text,
          state jsonb,
          primary key (hardware, deviceid)
        );
        create index on pawl_hawkbit.device (changed, hardware, deviceid);

        -- Clients remember the id of their last action, so ours begin above any that hawkBit is likely to have given.
        create sequence pawl_hawkbit.action_id as integer start 1000000000;
        create table pawl_hawkbit.action (
          id integer primary key,
          hardware text not null,
          deviceid text collate "C" not null,
          body jsonb not null,
          foreign key (hardware, deviceid) references pawl_hawkbit.device on delete cascade
        );
        create index on pawl_hawkbit.action (hardware, deviceid);

        create table pawl_hawkbit.outbox (id bigint generated always as identity primary key, body jsonb not null);
        create table pawl_hawkbit.image (image_key text primary key, sha1 text not null, extension text not null)
      `.execute(db);
    },
  },
};

export async function openHawkbitDatabase(log: EventLog): Promise<Kysely<HawkbitTables>> {
  await log.migrate(SCHEMA, migrations);
  return log.db.withSchema(SCHEMA) as unknown as Kysely<HawkbitTables>;
}
