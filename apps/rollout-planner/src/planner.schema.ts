import type { StoredFirmware } from '@pawl/api';
import type { Migrations } from '@pawl/event-log';
import type { RolloutStatus } from '@pawl/rules';
import { sql, type JSONColumnType } from 'kysely';

export interface PlannerTables {
  /** The planner's own copy, since no service reads another's tables. */
  firmware: { version_seq: number; firmware: JSONColumnType<StoredFirmware> };
  rollout: {
    id: number;
    hardware: string;
    slot: string;
    branch: string;
    version_seq: number;
    seed: string;
    stepping_stone: boolean;
    set_ids: JSONColumnType<number[] | null, string | null>;
    approval: { position: number; by: string } | null;
    /** As it is now. */
    selector: string | null;
    widening: { position: number; only: string; by: string } | null;
  };
  rollout_history: {
    position: number;
    rollout_id: number;
    percent: number;
    status: RolloutStatus;
    selected: string | null;
    created_at: number;
    created_by: string;
  };
  device_branch: { hardware: string; deviceid: string; branch: string };
  /** Only planners of release 0.1.0 read it, which run beside newer ones in an upgrade. */
  open_plan: { rollout_id: number };
  /** It only says which streams are worth reading. Decisions rest on the streams themselves. */
  ever_halted: { hardware: string };
}

export const migrations: Migrations = {
  '001-rollouts': {
    async up(db) {
      await sql`
          create table pawl_planner.firmware (version_seq bigint primary key, firmware jsonb not null);
          create table pawl_planner.rollout (
            id bigint primary key,
            hardware text not null,
            slot text not null,
            branch text not null,
            version_seq bigint not null references pawl_planner.firmware,
            seed text not null,
            stepping_stone boolean not null
          );
          create index on pawl_planner.rollout (hardware, slot, branch);
          create table pawl_planner.rollout_history (
            position bigint primary key,
            rollout_id bigint not null references pawl_planner.rollout,
            percent smallint not null,
            status text not null,
            created_at bigint not null,
            created_by text not null
          );
          create index on pawl_planner.rollout_history (rollout_id, position);
          create table pawl_planner.device_branch (
            hardware text collate "C" not null,
            deviceid text collate "C" not null,
            branch text not null,
            primary key (hardware, deviceid)
          );
        `.execute(db);
    },
  },
  // No earlier release appended a plan or a halt, so there is nothing to fill in.
  '002-plans': {
    async up(db) {
      await sql`
          create table pawl_planner.open_plan (rollout_id bigint primary key references pawl_planner.rollout);
          create table pawl_planner.ever_halted (hardware text collate "C" primary key);
        `.execute(db);
    },
  },
  '003-sets': {
    onlyAdds: true,
    async up(db) {
      await sql`
          alter table pawl_planner.rollout add set_ids jsonb, add approval jsonb, add selector text, add widening jsonb;
          alter table pawl_planner.rollout_history add selected text;
        `.execute(db);
    },
  },
};
