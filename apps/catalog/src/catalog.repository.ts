import { Injectable } from '@nestjs/common';
import type { Hardware, Query, Routes, StoredFirmware } from '@pawl/api';
import { Projection } from '@pawl/event-log';
import { among, given } from '@pawl/service-kit';
import type { CatalogTables } from './catalog.projection.ts';

/** `visible` is the hardware that the caller may see, unless that is all. */
@Injectable()
export class CatalogRepository {
  constructor(private readonly projection: Projection<CatalogTables>) {}

  async hardware(hardware: string): Promise<Hardware> {
    return (await this.listHardware({ hardware, results: 1, skip: 0 }))[0] as Hardware;
  }

  async listHardware(
    { results, skip, ...filters }: Query<Routes['listHardware']>,
    visible?: string[],
  ): Promise<Hardware[]> {
    const db = await this.projection.current();
    const rows = await db
      .selectFrom('hardware')
      .selectAll()
      .where((eb) => eb.and([eb.and(given(filters)), among('hardware', visible)]))
      .orderBy('hardware')
      .limit(results)
      .offset(skip)
      .execute();
    return rows.map((row) => ({ ...row, vendor: row.vendor ?? undefined }));
  }

  async listFirmware(
    { results, skip, ...filters }: Query<Routes['listFirmware']>,
    visible?: string[],
  ): Promise<StoredFirmware[]> {
    const db = await this.projection.current();
    const rows = await db
      .selectFrom('firmware')
      .selectAll()
      .where((eb) => eb.and([eb.and(given(filters)), among('hardware', visible)]))
      .orderBy('version_seq', 'desc')
      .limit(results)
      .offset(skip)
      .execute();
    return rows.map(({ signature, pruned_at, ...firmware }) => ({
      ...firmware,
      ...signature,
      pruned_at: pruned_at ?? undefined,
    }));
  }
}
