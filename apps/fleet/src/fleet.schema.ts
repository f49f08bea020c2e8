import type { EventLog, Migrations } from '@pawl/event-log';
import type { Attempt, Comparison, DeviceRecord, Span, Stage } from '@pawl/rules';
import { sql, type Generated, type Kysely, type RawBuilder } from 'kysely';

const SCHEMA = 'pawl_fleet';

/** These come from telemetry, which is not kept for ever, so unlike a projection they can't be rebuilt. */
export interface FleetTables {
  device: {
    hardware: string;
    deviceid: string;
    /** Random, so that the first rows in its order are a fair sample. */
    lot: Generated<number>;
    record: DeviceRecord;
    /** What lists filter by. It seldom changes, so most updates leave its index alone. */
    tags: string[];
  };
  rollout_attempt: Attempt &
    GuardColumns & {
      rollout_id: number;
      deviceid: string;
      /** Which row of `fetched_count` has its bytes. `stage` can't tell: Pawl 0.1.0 changes that and moves no bytes. */
      counted_as_updated: boolean;
    };
  /** Counts kept beside the rows, so that no question has to read a whole fleet. */
  version_count: { hardware: string; slot: string; version: string; devices: number };
  stage_count: { rollout_id: number; stage: Stage; reason: string; devices: number };
  /** `bytes` is a decimal of any length, so that no number of devices can overflow it. */
  fetched_count: { rollout_id: number; updated: boolean; devices: number; bytes: string };
  heard: Span & { hardware: string };
  /** The contents of a rollout's `SliceBook`. */
  slice_book: { rollout_id: number; places: string[]; waiting: string[] };
  /** Only devices that have begun. */
  slice_count: { rollout_id: number; place: number; stage: Stage; devices: number };
  /** A rollout's latest look for faults after acceptance. */
  comparison: Comparison & { rollout_id: number; since: number; due_at: number };
}

/** The first three are null if the poll that first offered the rollout was not recorded by this release. */
export interface GuardColumns {
  slices: number[] | null;
  /** Which rows of `slice_count` have it. Pawl 0.1.0 changes `stage` and moves no counts. */
  sliced_as: Stage | null;
  offered_at: number | null;
  /** When it failed first, however often it has tried since. */
  failed_at: number | null;
}

export type AttemptRow = FleetTables['rollout_attempt'];

/** Also the token that injects it. */
export abstract class FleetDatabase {
  abstract readonly db: Kysely<FleetTables>;
}

/** What is left of an id without its case and punctuation. An index holds it, so it changes only with a migration. */
export function spellingOf(column: string): RawBuilder<string> {
  return sql`translate(lower(${sql.ref(column)} collate "C"), ':-._ ', '')`;
}

const migrations: Migrations = {
  '001-fleet': {
    async up(db) {
      await sql`
        create table pawl_fleet.device (
          hardware text collate "C" not null,
          deviceid text collate "C" not null,
          lot real not null default random(),
          record jsonb not null,
          tags text[] not null,
          primary key (hardware, deviceid)
        ) with (fillfactor = 80);
        create index on pawl_fleet.device (hardware, lot);
        create index on pawl_fleet.device using gin (tags);

        create table pawl_fleet.attempt (
          rollout_id bigint not null,
          deviceid text collate "C" not null,
          stage text not null,
          reason text not null,
          detail text not null,
          instance text not null,
          seq bigint not null,
          heard_at bigint not null,
          primary key (rollout_id, deviceid)
        );
        create index on pawl_fleet.attempt (rollout_id, stage, deviceid);
        create index on pawl_fleet.attempt (rollout_id, heard_at) where stage = 'in_trial';

        create table pawl_fleet.version_count (
          hardware text not null,
          slot text not null,
          version text not null,
          devices bigint not null,
          primary key (hardware, slot, version)
        );
        create table pawl_fleet.stage_count (
          rollout_id bigint not null,
          stage text not null,
          reason text not null,
          devices bigint not null,
          primary key (rollout_id, stage, reason)
        );
        create table pawl_fleet.heard (
          hardware text not null,
          first bigint not null,
          last bigint not null,
          primary key (hardware, first)
        );
      `.execute(db);
    },
  },
  '002-spellings': {
    onlyAdds: true,
    async up(db) {
      await sql`create index on pawl_fleet.device (hardware, ${spellingOf('deviceid')})`.execute(db);
    },
  },
  // Pawl 0.1.0 may still be running. It writes back every column that it reads, at times as null, so the old name
  // becomes a view of the columns that it knows. It also deletes rows of `stage_count`, so the sums stand apart.
  '003-fetched-bytes': {
    onlyAdds: true,
    async up(db) {
      await sql`
        alter table pawl_fleet.attempt rename to rollout_attempt;
        alter table pawl_fleet.rollout_attempt
          add column fetched_bytes bigint,
          add column counted_as_updated boolean not null default false;
        create view pawl_fleet.attempt as
          select rollout_id, deviceid, stage, reason, detail, instance, seq, heard_at from pawl_fleet.rollout_attempt;

        create table pawl_fleet.fetched_count (
          rollout_id bigint not null,
          updated boolean not null,
          devices bigint not null,
          bytes numeric not null,
          primary key (rollout_id, updated)
        );
      `.execute(db);
    },
  },
  '004-output': {
    onlyAdds: true,
    async up(db) {
      await sql`alter table pawl_fleet.rollout_attempt add column output text not null default ''`.execute(db);
    },
  },
  '005-guard': {
    async up(db) {
      await sql`
        alter table pawl_fleet.rollout_attempt
          add column slices smallint[],
          add column sliced_as text,
          add column offered_at bigint,
          add column failed_at bigint;
        create table pawl_fleet.slice_book (
          rollout_id bigint primary key,
          places text[] not null,
          waiting text[] not null
        );
        create table pawl_fleet.slice_count (
          rollout_id bigint not null,
          place smallint not null,
          stage text not null,
          devices bigint not null,
          primary key (rollout_id, place, stage)
        );
        create table pawl_fleet.comparison (
          rollout_id bigint primary key,
          since bigint not null,
          due_at bigint not null,
          look integer not null,
          signs jsonb not null
        );
      `.execute(db);
    },
  },
};

export async function openFleetDatabase(log: EventLog): Promise<FleetDatabase> {
  await log.migrate(SCHEMA, migrations);
  return { db: log.db.withSchema(SCHEMA) as unknown as Kysely<FleetTables> };
}

export const SHARED_TAG = 'shared';

/** A space keeps these apart from other tags, since no version has one. */
export function versionTag(version: string): string {
  return `runs ${version}`;
}

export function keyTag(keyId: string): string {
  return `key ${keyId}`;
}

export function labelTag(key: string, value: string): string {
  return `${key}=${value}`;
}

export function tagsOf({ slots, shared_at, key_id, labels = {} }: DeviceRecord): string[] {
  const versions = Object.values(slots).flatMap(({ installed }) =>
    installed === undefined ? [] : [versionTag(installed)],
  );
  const stated = Object.entries(labels).map(([key, value]) => labelTag(key, value));
  return [...new Set(versions), ...stated].sort().concat(shared_at ? [SHARED_TAG] : [], key_id ? [keyTag(key_id)] : []);
}
