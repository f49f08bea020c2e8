import { EventPattern } from '@nestjs/microservices';
import { Projection } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { EVERY_EVENT, LogConsumer } from '@pawl/jetstream';
import type { PlannerTables } from './planner.schema.ts';

export const PLANNER = Symbol('rollout-planner');

@LogConsumer()
export class PlannerConsumer {
  constructor(private readonly projection: Projection<PlannerTables>) {}

  @EventPattern(EVERY_EVENT, PLANNER)
  project(event: LoggedEvent): Promise<void> {
    return this.projection.reach(event);
  }
}
