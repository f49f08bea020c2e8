import { Injectable } from '@nestjs/common';
import type { Query, Routes, VersionCount } from '@pawl/api';
import type { Labels } from '@pawl/protocol';
import { statementOf, type DeviceRecord, type DeviceSet, type Misspelling, type Statement } from '@pawl/rules';
import { given } from '@pawl/service-kit';
import { sql, type RawBuilder } from 'kysely';
import { FleetDatabase, keyTag, SHARED_TAG, spellingOf, versionTag } from '../fleet.schema.ts';
import { matching } from './matching.ts';
import { RecentSamples } from './recent-samples.ts';

/** A device is known, and an id counts as shared, for this long after it was last seen to be. */
export const RECENT_MS = 7 * 86_400_000;
/** Up to this many devices of one hardware are counted exactly. */
const SAMPLE_SIZE = 12_000;
/** In a larger fleet than this, a minute changes a sample by less than chance does. */
const LARGE_FLEET = 100_000;
/** So many random devices show whether a filter's matches are rare. */
const PROBE_SIZE = 5000;

export interface Sample {
  devices: { deviceid: string; installed: string | undefined; labels: Labels | undefined; stated: Statement }[];
  /** How many devices each of them stands for. */
  weight: number;
}

interface Draw {
  devices: Sample['devices'];
  /** How many slots the rows had, of devices long gone too. Absent if no row was left out. */
  slots?: number;
}

@Injectable()
export class DeviceRepository {
  private readonly recent = new RecentSamples<Draw>();

  constructor(private readonly fleet: FleetDatabase) {}

  async list(
    query: Query<Routes['fleetDevices']>,
    visible?: DeviceSet,
  ): Promise<{ deviceid: string; record: DeviceRecord }[]> {
    const { hardware, deviceid, prefix, version, shared_id, key_id, after = '', results, skip } = query;
    const tags = [version && versionTag(version), shared_id && SHARED_TAG, key_id && keyTag(key_id)].filter(Boolean);
    const isMatch = tags.length > 0 ? sql<boolean>`tags @> ${tags} and ${matching(query.only)}` : matching(query.only);
    const isRare = deviceid === undefined && (shared_id === true || (await this.isRare(query, isMatch)));
    // An offset keeps Postgres from merging the two queries, so it finds the few matches first and then sorts them.
    const candidates = this.fleet.db
      .selectFrom('device')
      .selectAll()
      .where(isMatch)
      .$if(isRare, (select) => select.offset(0));
    return this.fleet.db
      .selectFrom(candidates.as('device'))
      .select(['deviceid', 'record'])
      .where((eb) => eb.and(given({ hardware, deviceid })))
      .where('deviceid', '>', after)
      .$if(prefix !== undefined, (select) => select.where('deviceid', '^@', String(prefix)))
      .$if(visible !== undefined, (select) =>
        select.where(sql<boolean>`(deviceid = any(${visible?.ids})) <> ${visible?.isAllBut}`),
      )
      .$if(shared_id === true, (select) =>
        select.where(sql<boolean>`(record->>'shared_at')::bigint > ${Date.now() - RECENT_MS}`),
      )
      .orderBy('deviceid')
      .limit(results)
      .offset(skip)
      .execute();
  }

  async find(hardware: string, deviceid: string): Promise<DeviceRecord | undefined> {
    return (await this.list({ hardware, deviceid, results: 1, skip: 0 }))[0]?.record;
  }

  /** The ids that no device has polled with, though one has in another spelling. */
  async misspellings(hardware: string, deviceids: string[]): Promise<Misspelling[]> {
    const query = sql<Misspelling>`
      select typed, known from unnest(${deviceids}::text[]) typed, lateral (
        select deviceid as known from pawl_fleet.device
        where hardware = ${hardware} and ${spellingOf('deviceid')} = ${spellingOf('typed')}
        order by deviceid = typed desc limit 1
      ) nearest where known <> typed`;
    return (await query.execute(this.fleet.db)).rows;
  }

  async versions(filters: Query<Routes['fleetVersions']>): Promise<VersionCount[]> {
    const rows = await this.fleet.db
      .selectFrom('version_count')
      .select(['slot', 'version', 'devices'])
      .where((eb) => eb.and(given(filters)))
      .orderBy('slot')
      .orderBy('devices', 'desc')
      .orderBy('version')
      .execute();
    return rows.map((row) => ({ ...row, version: row.version || null }));
  }

  /** As `versions`, for some of the devices. It reads the row of each that the set names. */
  async versionsAmong(filters: Query<Routes['fleetVersions']>, { isAllBut, ids }: DeviceSet): Promise<VersionCount[]> {
    const { rows: named } = await sql<VersionCount>`
      select key as slot, value->>'installed' as version, count(*) as devices
      from pawl_fleet.device, jsonb_each(record->'slots')
      where hardware = ${filters.hardware} and deviceid = any(${ids})
      group by 1, 2
    `.execute(this.fleet.db);
    const counts = (await this.versions(filters)).map((count) => {
      const devices = named.find(({ slot, version }) => slot === count.slot && version === count.version)?.devices ?? 0;
      return { ...count, devices: isAllBut ? count.devices - devices : devices };
    });
    return [...Map.groupBy(counts, ({ slot }) => slot).values()].flatMap((ofSlot) =>
      ofSlot.filter(({ devices }) => devices > 0).sort((one, other) => other.devices - one.devices),
    );
  }

  /**
   * The known devices that have a slot, or any: all of them, or in a large fleet a fair sample. A sample could miss
   * all of a small branch, so if only a few devices are `wanted`, it is exactly those.
   */
  async sample(hardware: string, slot: string | undefined, wanted?: DeviceSet): Promise<Sample> {
    const few = wanted && !wanted.isAllBut && wanted.ids.length <= SAMPLE_SIZE ? wanted.ids : undefined;
    const total = (await this.versions({ hardware, slot })).reduce((sum, count) => sum + count.devices, 0);
    const draw = (): Promise<Draw> => this.draw(hardware, slot, few);
    const isKept = total > LARGE_FLEET && !few;
    const { devices, slots } = await (isKept ? this.recent.get(`${hardware}/${slot ?? ''}`, draw) : draw());
    return { devices, weight: slots === undefined ? 1 : total / Math.max(slots, 1) };
  }

  private async draw(hardware: string, slot: string | undefined, few: DeviceSet['ids'] | undefined): Promise<Draw> {
    const slots =
      slot === undefined
        ? sql<number>`(select count(*) from jsonb_object_keys(record->'slots'))`
        : sql<number>`(record->'slots' ? ${slot})::int`;
    const rows = await this.fleet.db
      .selectFrom('device')
      .select([
        'deviceid',
        sql<string | null>`record->'slots'->${slot ?? ''}->>'installed'`.as('installed'),
        sql<Labels | null>`record->'labels'`.as('labels'),
        slots.as('slots'),
        sql<boolean>`(record->>'last_seen')::bigint > ${Date.now() - RECENT_MS}`.as('isRecent'),
      ])
      .where('hardware', '=', hardware)
      .$call((select) => (few ? select.where(sql<boolean>`deviceid = any(${few})`) : select.orderBy('lot')))
      .limit(SAMPLE_SIZE + 1)
      .execute();
    const devices = rows
      .filter((row) => row.isRecent && row.slots > 0)
      .map((row) => {
        const [installed, labels] = [row.installed ?? undefined, row.labels ?? undefined];
        const stated = statementOf(labels, (name) => (name === slot ? installed : undefined));
        return { deviceid: row.deviceid, installed, labels, stated };
      });
    return rows.length <= SAMPLE_SIZE ? { devices } : { devices, slots: rows.reduce((sum, row) => sum + row.slots, 0) };
  }

  /** Whether fetching every match is less work than walking the fleet in order until a page is full. */
  private async isRare(query: Query<Routes['fleetDevices']>, isMatch: RawBuilder<boolean>): Promise<boolean> {
    const { hardware, version, key_id, only, results, skip } = query;
    const isCounted = !key_id && !only;
    if (isCounted && version === undefined) return false;
    const counts = await this.versions({ hardware });
    const sum = (some: VersionCount[]): number => some.reduce((total, { devices }) => total + devices, 0);
    const [all, few] = [sum(counts), Math.sqrt(sum(counts) * (results + skip))];
    if (isCounted) return sum(counts.filter((count) => count.version === version)) <= few;
    if (all <= PROBE_SIZE) return false;
    // Postgres takes a tag that it has never seen for a common one, and would walk the whole fleet to find none.
    const enough = Math.ceil((few / all) * PROBE_SIZE);
    const { rows } = await sql`
      select from (select * from pawl_fleet.device where hardware = ${hardware} order by lot limit ${PROBE_SIZE}) probe
      where ${isMatch} limit ${enough}`.execute(this.fleet.db);
    return rows.length < enough;
  }
}
