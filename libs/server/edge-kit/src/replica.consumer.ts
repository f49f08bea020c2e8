import { EventPattern } from '@nestjs/microservices';
import type { LoggedEvent } from '@pawl/events';
import { EVERY_EVENT, LogConsumer } from '@pawl/jetstream';
import { Replica } from './replica.ts';

export const EDGE = Symbol('updater-edge');

@LogConsumer()
export class ReplicaConsumer {
  constructor(private readonly replica: Replica) {}

  @EventPattern(EVERY_EVENT, EDGE)
  project(event: LoggedEvent): void {
    this.replica.apply(event);
  }
}
