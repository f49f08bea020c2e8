import { EventPattern } from '@nestjs/microservices';
import { Projection } from '@pawl/event-log';
import type { EventType, LoggedEvent } from '@pawl/events';
import { EVERY_EVENT, LogConsumer } from '@pawl/jetstream';
import type { CatalogTables } from './catalog.projection.ts';
import { CatalogService } from './catalog.service.ts';

export const CATALOG = Symbol('catalog');

@LogConsumer()
export class CatalogConsumer {
  constructor(
    private readonly projection: Projection<CatalogTables>,
    private readonly catalog: CatalogService,
  ) {}

  @EventPattern(EVERY_EVENT, CATALOG)
  project(event: LoggedEvent): Promise<void> {
    return this.projection.reach(event);
  }

  @EventPattern<EventType>('upload.completed', CATALOG)
  register(event: LoggedEvent<'upload.completed'>): Promise<void> {
    return this.catalog.register(event);
  }
}
