import { AckPolicy, DeliverPolicy, type ConsumerInfo } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { Server, type CustomTransportStrategy } from '@nestjs/microservices';
import { chainHash, requireReadable, type LoggedEvent } from '@pawl/events';
import { Loop } from '@pawl/runtime';
import { isObservable, lastValueFrom } from 'rxjs';
import { ignoreMissingStream, LOG_STREAM, LOG_SUBJECT_PREFIX, managerOf, type Bus } from './bus.ts';
import { nameLimit } from './limits.ts';
import { LogCopy } from './log-copy.ts';
import { pullInRuns, type Delivery } from './pull.ts';

const PULL = { count: 10_000, waitMs: 2000 };

/** The `@EventPattern` that matches every event. Any other pattern is an event's type. */
export const EVERY_EVENT = '>';

/** Where a consumer keeps the position of the last event that it handled. */
export interface PositionStore {
  load(): Promise<number>;
  save(position: number): Promise<void>;
}

/** Folds the whole log in memory at every start. Going through Nest would take most of that time. */
export interface Follower {
  /** It may be left without the events whose subject starts so. */
  skips: string;
  apply(event: LoggedEvent): void;
}

/**
 * A Nest transport that gives the log to `@EventPattern` handlers: in order, one at a time, from where the
 * consumer left off. A handler that fails gets the same event again, and nothing after it until it succeeds.
 * The position is saved after the handlers, so after a crash they may see an event twice.
 */
export class JetStreamServer extends Server implements CustomTransportStrategy {
  override propagatesEventHandlerErrors = true;
  private readonly loop: Loop;
  private position = 0;
  /** The last event that this process handled. */
  private last: LoggedEvent | undefined;
  private isNewSubscription = true;
  private subscription = new AbortController();

  /** Serves the handlers that name `consumer` as their transport, or else a follower. */
  constructor(
    private readonly bus: Bus,
    consumer: symbol,
    private readonly store: PositionStore,
    private readonly follower?: Follower,
  ) {
    super();
    this.setTransportId(consumer);
    this.loop = new Loop(`${consumer.description ?? 'consumer'} events`, 50, (stopping) => this.consume(stopping));
  }

  listen(started: () => void): void {
    void this.resubscribeOnReconnect();
    this.loop.start();
    started();
  }

  close(): Promise<void> {
    this.subscription.abort();
    return this.loop.stop();
  }

  on(): never {
    throw new Error('This transport emits no status events. Watch the connection that unwrap() returns.');
  }

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- Nest's signature
  unwrap<Connection>(): Connection {
    return this.bus as Connection;
  }

  private async consume(stopping: AbortSignal): Promise<void> {
    this.position = Math.max(this.last?.position ?? 0, await this.store.load());
    const { signal } = (this.subscription = new AbortController());
    // On a first start, a relay is about to create the stream.
    const consumer = await this.subscribe().catch(ignoreMissingStream);
    if (!consumer) return;
    this.isNewSubscription = true;
    let told = 0;
    try {
      while (!signal.aborted && !stopping.aborted) {
        const [before, due] = [this.position, told];
        for await (const run of pullInRuns(this.bus, consumer, { ...PULL, signal })) await this.receive(run, signal);
        // A consumer lives on one server of a cluster, which may have stopped copying the stream.
        if (this.position === before && due > before)
          throw new Error(`The consumer of ${LOG_STREAM} is not given event ${before + 1}.`);
        // Not awaited, since a pause may come meanwhile.
        if (this.position === before) void this.endOfStream().then((end) => (told = end));
        this.loop.recovered();
      }
    } finally {
      await this.discard(consumer);
    }
  }

  /** As its leader has it. Zero if it is empty, or if there is no answer. */
  private async endOfStream(): Promise<number> {
    const state = await new LogCopy(this.bus).state().catch(() => undefined);
    return state?.messages ? state.last_seq : 0;
  }

  /** Messages may have been lost with the connection, and the consumer's server may be gone for good. */
  private async resubscribeOnReconnect(): Promise<void> {
    for await (const { type } of this.bus.status()) if (type === 'reconnect') this.subscription.abort();
  }

  /** The position is ours to keep, so JetStream's side of the consumer is a throwaway. */
  private async subscribe(): Promise<ConsumerInfo> {
    const { consumers } = await managerOf(this.bus);
    return consumers
      .add(LOG_STREAM, {
        deliver_policy: DeliverPolicy.StartSequence,
        opt_start_seq: this.position + 1,
        ack_policy: AckPolicy.None,
        inactive_threshold: nanos(60_000),
        mem_storage: true,
        num_replicas: 1,
      })
      .catch(nameLimit(`No consumer of ${LOG_STREAM} can be made`));
  }

  /** Left to expire, those of a failing handler would use up max_consumers. It doesn't wait on a server that is gone. */
  private async discard({ name }: ConsumerInfo): Promise<void> {
    const { consumers } = await managerOf(this.bus);
    consumers.delete(LOG_STREAM, name).catch(() => undefined);
  }

  private async receive(run: Delivery[], signal: AbortSignal): Promise<void> {
    const { follower } = this;
    for (const delivery of run) {
      if (signal.aborted) return;
      if (delivery.seq <= this.position) continue;
      // The first of a subscription and the last of a run are read in any case, since they vouch for the history.
      const mayBeSkipped = !this.isNewSubscription && delivery !== run.at(-1) && delivery.seq === this.position + 1;
      if (mayBeSkipped && follower && delivery.message.subject.startsWith(follower.skips)) {
        this.position++;
        continue;
      }
      const event = this.read(delivery);
      if (follower) follower.apply(event);
      else await this.dispatch(event);
      this.isNewSubscription = false;
      this.last = event;
      this.position = event.position;
      this.loop.recovered();
      if (delivery.pending === 0 || event.position % 1000 === 0) await this.store.save(event.position);
    }
  }

  private read({ message, seq }: Delivery): LoggedEvent {
    if (!message.subject.startsWith(LOG_SUBJECT_PREFIX)) {
      throw new Error(
        `Message ${seq} of ${LOG_STREAM} is no event: its subject is ${JSON.stringify(message.subject)}.`,
      );
    }
    const event = message.json<LoggedEvent>();
    if (event.position !== this.position + 1) {
      throw new Error(`Event ${this.position + 1} is next, but message ${seq} of ${LOG_STREAM} is not it.`);
    }
    if (this.isNewSubscription) this.requireSameHistory(event);
    return requireReadable(event);
  }

  /** The stream can be replaced only between subscriptions, so no other event needs the cost of a hash. */
  private requireSameHistory(event: LoggedEvent): void {
    if (this.last?.position !== this.position || chainHash(this.last.hash, event) === event.hash) return;
    throw new Error(
      `Event ${event.position} of ${LOG_STREAM} belongs to another history than this process has followed. Restart it.`,
    );
  }

  private async dispatch(event: LoggedEvent): Promise<void> {
    for (const pattern of [EVERY_EVENT, event.type]) {
      const result: unknown = await this.messageHandlers.get(pattern)?.(event);
      // Nest returns a handler's failure as a failing observable.
      if (isObservable(result)) await lastValueFrom(result, { defaultValue: undefined });
    }
  }
}
