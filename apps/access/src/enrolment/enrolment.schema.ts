import type { EventLog, Migrations } from '@pawl/event-log';
import { sql, type Kysely } from 'kysely';

const SCHEMA = 'pawl_enrolment';

/** These grow with the fleet, so they are not in the log, and can't be rebuilt from it. */
export interface EnrolmentTables {
  claim: {
    hardware: string;
    deviceid: string;
    /** The `since` of the id's life in which it was made. It is void in a later one. */
    life: number;
    digest: string;
    enrolment_id: string;
    key_id: string;
  };
  /** It never falls, so a reset or a decommissioning gives a token no claim back. */
  claim_count: { enrolment_id: string; claims: number };
}

/** Also the token that injects it. */
export abstract class EnrolmentDatabase {
  abstract readonly db: Kysely<EnrolmentTables>;
}

const migrations: Migrations = {
  '001-claims': {
    async up(db) {
      await sql`
        create table pawl_enrolment.claim (
          hardware text collate "C" not null,
          deviceid text collate "C" not null,
          life bigint not null,
          digest text not null,
          enrolment_id text not null,
          key_id text not null,
          primary key (hardware, deviceid)
        );
        create table pawl_enrolment.claim_count (enrolment_id text primary key, claims bigint not null);
      `.execute(db);
    },
  },
};

export async function openEnrolmentDatabase(log: EventLog): Promise<EnrolmentDatabase> {
  await log.migrate(SCHEMA, migrations);
  return { db: log.db.withSchema(SCHEMA) as unknown as Kysely<EnrolmentTables> };
}
