import { Injectable } from '@nestjs/common';
import { Projection } from '@pawl/event-log';
import type { PlannerTables } from '../planner.schema.ts';

@Injectable()
export class HaltRepository {
  constructor(private readonly projection: Projection<PlannerTables>) {}

  async hardwareEverHalted(): Promise<string[]> {
    const db = await this.projection.current();
    const rows = await db.selectFrom('ever_halted').select('hardware').orderBy('hardware').execute();
    return rows.map(({ hardware }) => hardware);
  }
}
