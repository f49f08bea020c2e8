import type { Page } from '@pawl/api';
import type { DeviceReports } from '@pawl/events';
import { HAWKBIT_INSTANCE, openAction, reportsOn, type Action, type Controller } from '@pawl/rules';
import { sql, type Kysely, type RawBuilder } from 'kysely';
import { COLUMNS, controllerOf, type DeviceKey, type DeviceRow, type WholeRow } from './device-row.ts';
import type { HawkbitTables } from './hawkbit.schema.ts';

const HEAD = sql`(select coalesce(max(position), 0) from pawl_log.event)`;
const TOUCHED = sql`revision = device.revision + 1, changed = pg_current_xact_id()`;
const WHOLE_ROWS = sql`
  select ${COLUMNS}, (
    select coalesce(jsonb_agg(body order by id desc), '[]') from pawl_hawkbit.action
    where hardware = device.hardware and deviceid = device.deviceid
  ) as actions
  from pawl_hawkbit.device`;

export type Imported = Pick<DeviceRow, 'deviceid' | 'token_digest' | 'imported_version'>;
type Listing = { hardware: string; deviceid?: string } & Page;

/** Each change is one statement, so no connection or lock is ever held while a process thinks. */
export class DeviceRepository {
  constructor(private readonly db: Kysely<HawkbitTables>) {}

  async find(key: DeviceKey): Promise<WholeRow | undefined> {
    return (await this.rows(sql<WholeRow>`${WHOLE_ROWS} where ${is(key)}`))[0];
  }

  async create({ hardware, deviceid }: DeviceKey): Promise<void> {
    await this.rows(sql`
      insert into pawl_hawkbit.device (hardware, deviceid, born) values (${hardware}, ${deviceid}, ${HEAD})
      on conflict do nothing`);
  }

  async newActionId(): Promise<number> {
    const { id } = await this.db
      .selectNoFrom(sql<number>`nextval('pawl_hawkbit.action_id')`.as('id'))
      .executeTakeFirstOrThrow();
    return id;
  }

  /** Stores a device with its actions and the reports on them, or nothing if its row has changed since it was read. */
  async save(row: WholeRow, device: Controller, now: number): Promise<WholeRow | undefined> {
    const { hardware, deviceid } = row;
    // By the clock too, so that it still rises after a restore or a decommissioning.
    const seq = Math.max(now, row.state?.seq ?? 0);
    const reports = reportsOn(controllerOf(row), device, seq + 1);
    const news: DeviceReports[] =
      reports.length > 0 ? [{ hardware, deviceid, instance: HAWKBIT_INSTANCE, reports }] : [];
    const actions = device.actions.map((action) =>
      row.actions.includes(action) ? action : { ...action, updatedAt: now },
    );
    const changed = actions.filter((action) => !row.actions.includes(action));
    const isBusy = openAction(device) !== undefined || actions.some(({ awaitsReturn }) => awaitsReturn);
    const state = { ...device, actions: undefined, importedVersion: undefined, isBusy, seq: seq + reports.length };

    const [saved] = await this.rows(sql<DeviceRow>`
      with saved as (
        update pawl_hawkbit.device set state = ${JSON.stringify(state)}, ${TOUCHED}
        where ${is(row)} and born = ${row.born} and revision = ${row.revision}
        returning ${COLUMNS}
      ), actions as (
        insert into pawl_hawkbit.action (id, hardware, deviceid, body)
        select (body ->> 'id')::integer, hardware, deviceid, body
        from saved, jsonb_array_elements(${JSON.stringify(changed)}) as body
        on conflict (id) do update set body = excluded.body
      ), dropped as (
        delete from pawl_hawkbit.action
        where ${is(row)} and id <> all(${actions.map(({ id }) => id)}) and exists (select from saved)
      ), reports as (
        insert into pawl_hawkbit.outbox (body) select body from saved, jsonb_array_elements(${JSON.stringify(news)}) as body
      )
      select * from saved`);
    return saved && { ...saved, actions };
  }

  /** In the order of their ids, so that two imports can't deadlock. */
  async import(hardware: string, devices: Imported[]): Promise<void> {
    await this.rows(sql`
      insert into pawl_hawkbit.device (hardware, deviceid, born, token_digest, imported_version)
      select ${hardware}, deviceid, ${HEAD}, token_digest, imported_version
      from json_to_recordset(${JSON.stringify(devices)}) as given(deviceid text, token_digest text, imported_version text)
      order by deviceid collate "C"
      on conflict (hardware, deviceid) do update set
        token_digest = excluded.token_digest,
        imported_version = coalesce(excluded.imported_version, device.imported_version),
        ${TOUCHED}`);
  }

  /** Each device, if its row is older than that position. */
  async forget(endings: (DeviceKey & { position: number })[]): Promise<void> {
    await this.rows(sql`
      delete from pawl_hawkbit.device
      using json_to_recordset(${JSON.stringify(endings)}) as ending(hardware text, deviceid text, position bigint)
      where device.hardware = ending.hardware and device.deviceid = ending.deviceid and born < ending.position`);
  }

  list({ results, skip, ...filter }: Listing): Promise<WholeRow[]> {
    return this.rows(sql`${WHOLE_ROWS} where ${is(filter)} order by deviceid limit ${results} offset ${skip}`);
  }

  listActions({ results, skip, ...filter }: Listing): Promise<{ deviceid: string; body: Action }[]> {
    return this.rows(sql`
      select deviceid, body from pawl_hawkbit.action where ${is(filter)} order by id desc limit ${results} offset ${skip}`);
  }

  private async rows<Row>(statement: RawBuilder<Row>): Promise<Row[]> {
    return (await statement.execute(this.db)).rows;
  }
}

function is({ hardware, deviceid }: { hardware: string; deviceid?: string }): RawBuilder<boolean> {
  return deviceid === undefined ? sql`hardware = ${hardware}` : sql`hardware = ${hardware} and deviceid = ${deviceid}`;
}
