import { EventPattern } from '@nestjs/microservices';
import { Projection } from '@pawl/event-log';
import type { EventType, LoggedEvent } from '@pawl/events';
import { EVERY_EVENT, LogConsumer } from '@pawl/jetstream';
import { Sweeper } from './sweeper.ts';
import type { UploadTables } from './upload.projection.ts';

export const UPLOAD = Symbol('upload');

const FREEING = ['upload.completed', 'upload.deleted', 'firmware.deleted', 'firmware.pruned'] as const;

@LogConsumer()
export class UploadConsumer {
  constructor(
    private readonly projection: Projection<UploadTables>,
    private readonly sweeper: Sweeper,
  ) {}

  @EventPattern(EVERY_EVENT, UPLOAD)
  project(event: LoggedEvent): Promise<void> {
    return this.projection.reach(event);
  }

  @EventPattern<EventType[]>([...FREEING], UPLOAD)
  freeSpace({ data }: LoggedEvent<(typeof FREEING)[number]>): void {
    this.sweeper.wake(data.upload_id);
  }
}
