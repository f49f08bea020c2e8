import { storedFirmware, type StoredFirmware } from '@pawl/api';
import { Bulk, ofType, type ProjectionSpec } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { stateAfter } from '@pawl/rules';
import { sql, type Kysely } from 'kysely';
import { migrations, type PlannerTables } from './planner.schema.ts';

type Db = Kysely<PlannerTables>;

const SCHEMA = 'pawl_planner';

export const plannerProjection: ProjectionSpec<PlannerTables> = {
  schema: SCHEMA,
  migrations,
  async apply(db, events) {
    await applyFirmware(db, events);
    await applyCreations(db, events);
    await applySteps(db, events);
    await applyPlans(db, events);
    await applyMoves(db, events);
    const halted = ofType(events, 'halt.declared').map(({ data: { hardware } }) => ({ hardware }));
    await new Bulk(db, SCHEMA).insert('ever_halted', halted, ['hardware']);
  },
};

async function applyFirmware(db: Db, events: LoggedEvent[]): Promise<void> {
  const bulk = new Bulk(db, SCHEMA);
  const registered = ofType(events, 'firmware.registered').map(storedFirmware);
  await bulk.insert(
    'firmware',
    registered.map((firmware) => ({ version_seq: firmware.version_seq, firmware })),
  );
  for (const { type, data, time } of ofType(events, 'firmware.manifest_attached', 'firmware.pruned')) {
    const fields: Partial<StoredFirmware> =
      type === 'firmware.pruned'
        ? { pruned_at: Date.parse(time) }
        : { manifest_sha256: data.manifest_sha256, signed_by: data.signed_by };
    const firmware = sql<string>`firmware || ${JSON.stringify(fields)}::jsonb`;
    await db.updateTable('firmware').set({ firmware }).where('version_seq', '=', data.version_seq).execute();
  }
  await bulk.delete(
    'firmware',
    ofType(events, 'firmware.deleted').map(({ data: { version_seq } }) => ({ version_seq })),
  );
}

function applyCreations(db: Db, events: LoggedEvent[]): Promise<void> {
  const rows = ofType(events, 'rollout.created').map(({ data }) => {
    const { rollout_id: id, hardware, slot, branch, version_seq, seed, stepping_stone, set, only: selector } = data;
    return {
      id,
      hardware,
      slot,
      branch,
      version_seq,
      seed,
      stepping_stone,
      selector,
      set_ids: set?.map(({ rollout_id }) => rollout_id),
    };
  });
  return new Bulk(db, SCHEMA).insert('rollout', rows);
}

async function applySteps(db: Db, events: LoggedEvent[]): Promise<void> {
  const bulk = new Bulk(db, SCHEMA);
  const records: Omit<PlannerTables['rollout_history'], 'selected'>[] = [];
  const record = (
    { position, time, actor }: LoggedEvent,
    rollout_id: number,
    state: Pick<(typeof records)[0], 'percent' | 'status'>,
  ): unknown => records.push({ position, rollout_id, ...state, created_at: Date.parse(time), created_by: actor });
  const update = (id: number, changes: Partial<PlannerTables['rollout']>): Promise<void> =>
    bulk.update('rollout', 'id', [{ id, ...changes }]);

  // A record has the selector of its time, so those that wait are written before one changes.
  async function write(): Promise<void> {
    if (records.length === 0) return;
    const ids = [...new Set(records.map(({ rollout_id }) => rollout_id))];
    const rollouts = await db
      .selectFrom('rollout')
      .select(['id', 'selector'])
      .where(sql<boolean>`id = any(${ids})`)
      .execute();
    const selectors = new Map(rollouts.map(({ id, selector }) => [id, selector]));
    await bulk.insert(
      'rollout_history',
      records.splice(0).map((row) => ({ ...row, selected: selectors.get(row.rollout_id) })),
    );
  }

  for (const event of events) {
    const { type, data, position, actor: by } = event;
    switch (type) {
      case 'rollout.created':
        record(event, data.rollout_id, { percent: 0, status: 'inactive' });
        break;
      case 'rollout.expanded':
      case 'rollout.paused':
      case 'rollout.resumed':
      case 'rollout.activated':
        record(event, data.rollout_id, stateAfter(event));
        break;
      case 'rollout.approved':
        await update(data.rollout_id, { approval: { position, by } });
        break;
      case 'rollout.widening_requested':
        await update(data.rollout_id, { widening: { position, only: data.only, by } });
        break;
      case 'rollout.widened': {
        await write();
        await update(data.rollout_id, { selector: data.only || null, widening: null, approval: null });
        const own = db
          .selectFrom('rollout_history')
          .select(['percent', 'status'])
          .where('rollout_id', '=', data.rollout_id);
        record(event, data.rollout_id, await own.orderBy('position', 'desc').limit(1).executeTakeFirstOrThrow());
      }
    }
  }
  await write();
}

async function applyPlans(db: Db, events: LoggedEvent[]): Promise<void> {
  const isOpen = new Map<number, boolean>();
  for (const { type, data } of ofType(events, 'plan.set', 'plan.cancelled', 'rollout.paused')) {
    if (type !== 'rollout.paused' || data.evidence) isOpen.set(data.rollout_id, type === 'plan.set');
  }
  const plans = (open: boolean): { rollout_id: number }[] =>
    [...isOpen].flatMap(([rollout_id, state]) => (state === open ? [{ rollout_id }] : []));
  const bulk = new Bulk(db, SCHEMA);
  await bulk.insert('open_plan', plans(true), ['rollout_id']);
  await bulk.delete('open_plan', plans(false));

  const expanded = [...new Set(ofType(events, 'rollout.expanded').map(({ data }) => data.rollout_id))];
  if (expanded.length === 0) return;
  // This way round it reads the few open plans, and not every rollout that a scope has had.
  await sql`delete from pawl_planner.open_plan where (
    select true from pawl_planner.rollout own, pawl_planner.rollout later
    where own.id = rollout_id and later.id = any(${expanded}) and later.id > own.id
      and (later.hardware, later.slot, later.branch) = (own.hardware, own.slot, own.branch) limit 1)`.execute(db);
}

async function applyMoves(db: Db, events: LoggedEvent[]): Promise<void> {
  const moves = new Map<string, { hardware: string; deviceid: string; branch?: string }>();
  for (const { type, data } of ofType(events, 'branch.devices_added', 'branch.device_removed')) {
    const { hardware } = data;
    if (type === 'branch.device_removed') moves.set(`${hardware}/${data.deviceid}`, data);
    else
      for (const deviceid of data.deviceids)
        moves.set(`${hardware}/${deviceid}`, { hardware, deviceid, branch: data.branch });
  }
  const bulk = new Bulk(db, SCHEMA);
  const { added = [], removed = [] } = Object.groupBy(moves.values(), ({ branch }) => (branch ? 'added' : 'removed'));
  await bulk.delete('device_branch', removed);
  // A batch of full imports has half a million, and one statement must not hold its transaction for long.
  for (let start = 0; start < added.length; start += 10_000)
    await bulk.insert('device_branch', added.slice(start, start + 10_000), ['hardware', 'deviceid']);
}
