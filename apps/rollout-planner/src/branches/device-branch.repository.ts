import { Injectable } from '@nestjs/common';
import type { DeviceBranch, Query, Routes } from '@pawl/api';
import { Projection } from '@pawl/event-log';
import { among, given } from '@pawl/service-kit';
import { sql } from 'kysely';
import type { PlannerTables } from '../planner.schema.ts';

@Injectable()
export class DeviceBranchRepository {
  constructor(private readonly projection: Projection<PlannerTables>) {}

  /** The branch of each of these devices that was put on one. */
  async branchesOf(hardware: string, deviceids: string[]): Promise<Map<string, string>> {
    const db = await this.projection.current();
    const rows = await db
      .selectFrom('device_branch')
      .select(['deviceid', 'branch'])
      .where('hardware', '=', hardware)
      .where('deviceid', '=', sql<string>`any(${deviceids})`)
      .execute();
    return new Map(rows.map(({ deviceid, branch }) => [deviceid, branch]));
  }

  async list(
    { results, skip, ...filters }: Query<Routes['listDevices']>,
    branches: string[] | undefined,
  ): Promise<DeviceBranch[]> {
    const db = await this.projection.current();
    return db
      .selectFrom('device_branch')
      .selectAll()
      .where((eb) => eb.and(given(filters)))
      .where(among('branch', branches))
      .orderBy('deviceid')
      .limit(results)
      .offset(skip)
      .execute();
  }
}
