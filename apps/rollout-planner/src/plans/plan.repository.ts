import { Injectable } from '@nestjs/common';
import { Projection } from '@pawl/event-log';
import type { PlannerTables } from '../planner.projection.ts';

@Injectable()
export class PlanRepository {
  constructor(private readonly projection: Projection<PlannerTables>) {}

  /** The rollouts whose plans may yet expand or pause them. */
  async open(): Promise<Set<number>> {
    const db = await this.projection.current();
    const rows = await db.selectFrom('open_plan').select('rollout_id').execute();
    return new Set(rows.map(({ rollout_id }) => rollout_id));
  }
}
