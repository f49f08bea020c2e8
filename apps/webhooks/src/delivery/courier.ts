import { Injectable, Logger } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { Metrics } from '@pawl/runtime';
import { nextEvents, PAGE } from '../backlog.ts';
import { EndpointRepository, type Endpoint } from '../endpoint.repository.ts';
import { subscriptionsOf, wasRemoved, type Subscription } from '../subscriptions.ts';
import { waitAfter } from './backoff.ts';
import { Sender, type Attempt } from './sender.ts';

/** An endpoint that the log doesn't know after this long was left by an `add` that failed. */
const ORPHAN_AGE_MS = 60 * 60_000;

export interface Shutdown {
  /** No further attempt begins. */
  stopping: AbortSignal;
  /** The attempt under way is given up, and left to the next holder of the lease. */
  cutOff: AbortSignal;
}

/**
 * Delivers a webhook's events in order, under its lease. The position moves only after the receiver has answered, so
 * a crash repeats an event and never skips one.
 */
@Injectable()
export class Courier {
  private readonly logger = new Logger('webhooks');
  private readonly attempts: Record<'delivered' | 'failed', number>;

  constructor(
    private readonly log: EventLog,
    private readonly endpoints: EndpointRepository,
    private readonly sender: Sender,
    metrics: Metrics,
  ) {
    this.attempts = metrics.counts('pawl_webhook_attempts_total', 'Attempts to deliver an event to a webhook', [
      'delivered',
      'failed',
    ]);
  }

  /** Delivers one page of the events up to `head`, or until one fails. */
  async deliver(id: string, head: number, shutdown: Shutdown): Promise<void> {
    const endpoint = await this.endpoints.lease(id);
    if (!endpoint) return;
    const history = await this.log.stream(streams.webhooks());
    const subscription = subscriptionsOf(history).get(id);
    if (subscription) return this.deliverPage(subscription, endpoint, head, shutdown);
    if (wasRemoved(history, id)) return this.endpoints.remove(id);

    // If it is being added, its event will come after `head`.
    await this.endpoints.release(endpoint, { position: head });
    await this.endpoints.removeIfOlder(id, ORPHAN_AGE_MS);
  }

  private async deliverPage(
    subscription: Subscription,
    endpoint: Endpoint,
    head: number,
    { stopping, cutOff }: Shutdown,
  ): Promise<void> {
    const events = await nextEvents(this.log, subscription, endpoint.position, head);
    let { failures } = endpoint;
    for (const event of events) {
      if (stopping.aborted) return this.endpoints.release(endpoint);
      const attempt = await this.sender.send(event, subscription, endpoint, cutOff);
      if (!attempt.result.delivered) {
        return cutOff.aborted ? this.endpoints.release(endpoint) : this.backOff(endpoint, failures + 1, attempt);
      }
      this.attempts.delivered++;
      if (failures > 0) this.logger.log(`Webhook ${endpoint.id} works again.`);
      failures = 0;
      const progress = { position: event.position, failures, last_result: attempt.result };
      if (!(await this.endpoints.renew(endpoint, progress))) return;
    }
    // Another replica may have gone past `head` before this one got the lease.
    await this.endpoints.release(endpoint, events.length < PAGE ? { position: Math.max(head, endpoint.position) } : {});
  }

  private async backOff(endpoint: Endpoint, failures: number, { result, retryAfter }: Attempt): Promise<void> {
    this.attempts.failed++;
    if (failures === 1)
      this.logger.warn(`Webhook ${endpoint.id} is failing, and will be retried: ${String(result.error)}`);
    const waitMs = waitAfter(failures, retryAfter, Date.now());
    await this.endpoints.release(endpoint, { failures, last_result: result }, waitMs);
  }
}
