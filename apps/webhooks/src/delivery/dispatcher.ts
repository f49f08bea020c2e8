import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import { Loop, Warnings } from '@pawl/runtime';
import { describeError } from '@pawl/text';
import { EndpointRepository } from '../endpoint.repository.ts';
import { Courier } from './courier.ts';

const LOOK_EVERY_MS = 1000;
/** How long a stop waits for answers. An attempt that is cut off will be made again. */
const GRACE_MS = 2000;

/**
 * Starts a delivery for each webhook that is due and behind the log, and waits for none of them. It asks Postgres and
 * not the bus, so a pause is announced even while NATS is down.
 */
@Injectable()
export class Dispatcher implements OnModuleInit, OnModuleDestroy {
  private readonly loop = new Loop('webhooks', LOOK_EVERY_MS, (stopping) => this.dispatch(stopping));
  private readonly warnings = new Warnings('webhooks');
  private readonly deliveries = new Map<string, Promise<void>>();
  private readonly cutOff = new AbortController();

  constructor(
    private readonly log: EventLog,
    private readonly endpoints: EndpointRepository,
    private readonly courier: Courier,
  ) {}

  onModuleInit(): void {
    this.log.onAppend(() => this.loop.wake());
    this.loop.start();
  }

  async onModuleDestroy(): Promise<void> {
    const grace = setTimeout(() => this.cutOff.abort(), GRACE_MS);
    await this.loop.stop();
    // A lease that can't be given back, since Postgres is gone, runs out.
    await Promise.race([Promise.all(this.deliveries.values()), sleep(2 * GRACE_MS, undefined, { ref: false })]);
    clearTimeout(grace);
  }

  private async dispatch(stopping: AbortSignal): Promise<void> {
    const due = await this.endpoints.due();
    if (due.length === 0) return;
    const { position: head } = await this.log.head();
    for (const { id, position } of due) {
      if (position >= head || this.deliveries.has(id) || stopping.aborted) continue;
      const delivery = this.courier
        .deliver(id, head, { stopping, cutOff: this.cutOff.signal })
        .then(
          // More may have come meanwhile.
          () => this.loop.wake(),
          (error: unknown) => this.warnings.warn(`Can't deliver to webhook ${id}: ${describeError(error)}`),
        )
        .finally(() => this.deliveries.delete(id));
      this.deliveries.set(id, delivery);
    }
  }
}
