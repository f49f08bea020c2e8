import { Controller } from '@nestjs/common';
import { EventPattern } from '@nestjs/microservices';
import { Projection } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { EVERY_EVENT } from '@pawl/jetstream';
import type { PlannerTables } from './planner.projection.ts';

export const PLANNER = Symbol('rollout-planner');

@Controller()
export class PlannerConsumer {
  constructor(private readonly projection: Projection<PlannerTables>) {}

  @EventPattern(EVERY_EVENT, PLANNER)
  project(event: LoggedEvent): Promise<void> {
    return this.projection.reach(event);
  }
}
