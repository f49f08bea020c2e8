import { Injectable } from '@nestjs/common';
import type { Hardware, Page, Query, Routes, StoredFirmware } from '@pawl/api';
import { Projection } from '@pawl/event-log';
import { given } from '@pawl/storage-server';
import type { CatalogTables } from './catalog.projection.ts';

@Injectable()
export class CatalogRepository {
  constructor(private readonly projection: Projection<CatalogTables>) {}

  async hardware(name: string): Promise<Hardware> {
    const db = await this.projection.current();
    return db.selectFrom('hardware').selectAll().where('hardware', '=', name).executeTakeFirstOrThrow();
  }

  async listHardware({ results, skip }: Page): Promise<Hardware[]> {
    const db = await this.projection.current();
    return db.selectFrom('hardware').selectAll().orderBy('hardware').limit(results).offset(skip).execute();
  }

  async listFirmware({ results, skip, ...filters }: Query<Routes['listFirmware']>): Promise<StoredFirmware[]> {
    const db = await this.projection.current();
    return db
      .selectFrom('firmware')
      .selectAll()
      .where((eb) => eb.and(given(filters)))
      .orderBy('version_seq', 'desc')
      .limit(results)
      .offset(skip)
      .execute();
  }
}
