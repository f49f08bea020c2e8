import { storedFirmware, type StoredFirmware } from '@pawl/api';
import type { ProjectionSpec } from '@pawl/event-log';
import type { EventData, LoggedEvent } from '@pawl/events';
import { stateAfter, type RolloutStatus } from '@pawl/rules';
import { sql, type JSONColumnType, type Kysely, type Updateable } from 'kysely';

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

export const plannerProjection: ProjectionSpec<PlannerTables> = {
  schema: 'pawl_planner',
  migrations: {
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
  },
  apply,
};

type State = Pick<PlannerTables['rollout_history'], 'percent' | 'status'>;

async function apply(db: Kysely<PlannerTables>, event: LoggedEvent): Promise<unknown> {
  const record = (rollout_id: number, state: State): Promise<unknown> => {
    const created = { position: event.position, created_at: Date.parse(event.time), created_by: event.actor };
    const selected = db.selectFrom('rollout').select('selector').where('id', '=', rollout_id);
    return db
      .insertInto('rollout_history')
      .values({ rollout_id, ...state, selected, ...created })
      .execute();
  };
  const update = (id: number, changes: Updateable<PlannerTables['rollout']>): Promise<unknown> =>
    db.updateTable('rollout').set(changes).where('id', '=', id).execute();

  switch (event.type) {
    case 'firmware.registered': {
      const row = { version_seq: event.data.version_seq, firmware: JSON.stringify(storedFirmware(event)) };
      return db.insertInto('firmware').values(row).execute();
    }
    case 'firmware.manifest_attached': {
      const { version_seq, manifest_sha256, signed_by } = event.data;
      return addToFirmware(db, version_seq, { manifest_sha256, signed_by });
    }
    case 'firmware.pruned':
      return addToFirmware(db, event.data.version_seq, { pruned_at: Date.parse(event.time) });
    case 'firmware.deleted':
      return db.deleteFrom('firmware').where('version_seq', '=', event.data.version_seq).execute();
    case 'rollout.created': {
      const { rollout_id: id, hardware, slot, branch, version_seq, seed, stepping_stone, set } = event.data;
      const set_ids = set ? JSON.stringify(set.map(({ rollout_id }) => rollout_id)) : null;
      await db
        .insertInto('rollout')
        .values({ id, hardware, slot, branch, version_seq, seed, stepping_stone, set_ids, selector: event.data.only })
        .execute();
      return record(id, { percent: 0, status: 'inactive' });
    }
    case 'rollout.approved':
      return update(event.data.rollout_id, { approval: { position: event.position, by: event.actor } });
    case 'rollout.widening_requested':
      return update(event.data.rollout_id, {
        widening: { position: event.position, only: event.data.only, by: event.actor },
      });
    case 'rollout.widened':
      await update(event.data.rollout_id, { selector: event.data.only || null, widening: null, approval: null });
      return record(event.data.rollout_id, await stateOf(db, event.data.rollout_id));
    case 'rollout.expanded':
      await closeSupersededPlans(db, event.data);
      return record(event.data.rollout_id, stateAfter(event));
    case 'rollout.paused':
      if (event.data.evidence) await closePlan(db, event.data.rollout_id);
      return record(event.data.rollout_id, stateAfter(event));
    case 'rollout.resumed':
    case 'rollout.activated':
      return record(event.data.rollout_id, stateAfter(event));
    case 'plan.set':
      return db
        .insertInto('open_plan')
        .values({ rollout_id: event.data.rollout_id })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    case 'plan.cancelled':
      return closePlan(db, event.data.rollout_id);
    case 'halt.declared':
      return db
        .insertInto('ever_halted')
        .values({ hardware: event.data.hardware })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    case 'branch.devices_added': {
      const { hardware, branch, deviceids } = event.data;
      return db
        .insertInto('device_branch')
        .columns(['hardware', 'branch', 'deviceid'])
        .expression(sql`select ${hardware}, ${branch}, unnest(${deviceids}::text[])`)
        .onConflict((conflict) => conflict.columns(['hardware', 'deviceid']).doUpdateSet({ branch }))
        .execute();
    }
    case 'branch.device_removed':
      return db
        .deleteFrom('device_branch')
        .where((eb) => eb.and(event.data))
        .execute();
    default:
      return undefined;
  }
}

function stateOf(db: Kysely<PlannerTables>, rolloutId: number): Promise<State> {
  const records = db.selectFrom('rollout_history').select(['percent', 'status']).where('rollout_id', '=', rolloutId);
  return records.orderBy('position', 'desc').limit(1).executeTakeFirstOrThrow();
}

function addToFirmware(
  db: Kysely<PlannerTables>,
  versionSeq: number,
  fields: Partial<StoredFirmware>,
): Promise<unknown> {
  const firmware = sql<string>`firmware || ${JSON.stringify(fields)}::jsonb`;
  return db.updateTable('firmware').set({ firmware }).where('version_seq', '=', versionSeq).execute();
}

function closePlan(db: Kysely<PlannerTables>, rolloutId: number): Promise<unknown> {
  return db.deleteFrom('open_plan').where('rollout_id', '=', rolloutId).execute();
}

function closeSupersededPlans(
  db: Kysely<PlannerTables>,
  { rollout_id, hardware, slot, branch }: EventData<'rollout.expanded'>,
): Promise<unknown> {
  // This way round it reads the few open plans, and not every rollout that the scope has had.
  const isInScope = db
    .selectFrom('rollout')
    .select((eb) => eb.and({ hardware, slot, branch }).as('is_in_scope'))
    .where('id', '=', sql.ref<number>('rollout_id'));
  return db
    .deleteFrom('open_plan')
    .where('rollout_id', '<', rollout_id)
    .where(sql<boolean>`${isInScope}`)
    .execute();
}
