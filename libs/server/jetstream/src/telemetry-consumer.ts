import { setTimeout as sleep } from 'node:timers/promises';
import type { ConsumerInfo } from '@nats-io/jetstream';
import { Logger } from '@nestjs/common';
import { telemetrySchemas, type Telemetry } from '@pawl/events';
import { Loop, Warnings } from '@pawl/runtime';
import { describeError } from '@pawl/text';
import { z } from 'zod';
import { MIB, TELEMETRY_STREAM, TELEMETRY_SUBJECT_PREFIX, type Bus } from './bus.ts';
import { ensureConsumer } from './fleet-consumer.ts';
import { pull, type Delivery } from './pull.ts';
import { ensureStream, TELEMETRY } from './streams.ts';
import { ensureOvertaker, wentAhead } from './telemetry-overtaker.ts';

const BATCH = 1000;
/** A message holds one device's news or hundreds of devices', so a batch is bounded by its size as well. */
const BATCH_BYTES = MIB;
const WAIT_MS = 1000;
/** A busy consumer that keeps up rests after each batch, since small ones would take all its time to do the same work. */
const REST = { afterBytes: 4096, ms: 200 };

const SCHEMAS = new Map(Object.entries<z.ZodType>(telemetrySchemas).map(([type, schema]) => [type, z.compile(schema)]));

export interface TelemetrySink {
  /** May see a message twice, and out of order. */
  store(batch: Telemetry[]): Promise<void>;
  /** With this, reports overtake a backlog. In their turn, `store` may then learn only which hardware was heard. */
  storeAhead?: (reports: Telemetry[]) => Promise<void>;
  /** Whether a failure of `store` is caused by the data, and so would come again. */
  isPoison(error: unknown): boolean;
}

/** Hands telemetry over in batches. Replicas share one durable consumer. A message that can't be stored is dropped. */
export class TelemetryConsumer extends Loop {
  private readonly warnings = new Warnings('telemetry');

  constructor(
    private readonly bus: Bus,
    private readonly name: string,
    private readonly sink: TelemetrySink,
  ) {
    super(`${name} telemetry`, 0, (stopping) => this.consume(stopping));
  }

  private async consume(stopping: AbortSignal): Promise<void> {
    await ensureStream(this.bus, TELEMETRY);
    for (let isBehind = false; !stopping.aborted; this.recovered()) {
      if (isBehind) await this.overtake(stopping);
      const main = await ensureConsumer(this.bus, this.name);
      const deliveries = await nextBatch(this.bus, main);
      isBehind = deliveries.length < main.num_pending;
      // Asked after the pull, so that a replay which began meanwhile is noticed.
      const overtaker = isBehind ? await this.overtaker() : undefined;
      await handOver(deliveries, this.sink, overtaker);
      const bytes = deliveries.reduce((sum, { message }) => sum + message.data.length, 0);
      if (!isBehind && bytes > REST.afterBytes) await sleep(REST.ms);
    }
  }

  /** Stores the reports that are waiting. It doesn't stay for those that come meanwhile, unless they fill a batch. */
  private async overtake(stopping: AbortSignal): Promise<void> {
    for (let isMore = true; isMore && !stopping.aborted;) {
      const overtaker = await this.overtaker();
      if (!overtaker?.num_pending || !this.sink.storeAhead) return;
      const deliveries = await nextBatch(this.bus, overtaker);
      await handOver(deliveries, { ...this.sink, store: this.sink.storeAhead });
      isMore = deliveries.length > 0 && deliveries.length < overtaker.num_pending;
    }
  }

  private async overtaker(): Promise<ConsumerInfo | undefined> {
    if (!this.sink.storeAhead) return undefined;
    try {
      return await ensureOvertaker(this.bus, await ensureConsumer(this.bus, this.name));
    } catch (error) {
      this.warnings.warn(`Reports wait behind polls: ${describeError(error)}`);
      return undefined;
    }
  }
}

function nextBatch(bus: Bus, consumer: ConsumerInfo): Promise<Delivery[]> {
  // Asking for just what is there returns at once, where asking for more would wait out the expiry.
  const count = Math.min(Math.max(consumer.num_pending, 1), BATCH);
  const config = { ...consumer.config, max_bytes: Math.min(consumer.config.max_bytes ?? BATCH_BYTES, BATCH_BYTES) };
  return Array.fromAsync(pull(bus, { ...consumer, config }, { count, waitMs: WAIT_MS }));
}

async function handOver(deliveries: Delivery[], sink: TelemetrySink, overtaker?: ConsumerInfo): Promise<void> {
  const unsettled = new Set(deliveries);
  const settle: Settle = (delivery, verdict) => unsettled.delete(delivery) && delivery.message.respond(verdict);
  try {
    const messages = deliveries.flatMap((delivery) => decode(delivery, settle));
    await deliver(
      messages.map((one) => (overtaker && wentAhead(overtaker, one.delivery) ? onlyHeard(one) : one)),
      sink,
      settle,
    );
  } finally {
    // After a failure, so that they come again before newer ones.
    for (const delivery of unsettled) settle(delivery, '-NAK');
  }
}

/** Tells JetStream that a message is stored, that it should come again, or that it never can be stored. */
type Settle = (delivery: Delivery, verdict: '+ACK' | '-NAK' | '+TERM') => unknown;

interface Decoded {
  delivery: Delivery;
  telemetry: Telemetry;
}

function onlyHeard({ delivery, telemetry }: Decoded): Decoded {
  if (telemetry.type !== 'devices.reported') return { delivery, telemetry };
  const heard = [...new Set(telemetry.data.devices.map(({ hardware }) => hardware))];
  return { delivery, telemetry: { ...telemetry, type: 'devices.polled', data: { polls: [], heard } } };
}

/** Halves a batch that fails, until the message at fault stands alone. */
async function deliver(messages: Decoded[], sink: TelemetrySink, settle: Settle): Promise<void> {
  if (messages.length === 0) return;
  try {
    await sink.store(messages.map(({ telemetry }) => telemetry));
    for (const { delivery } of messages) settle(delivery, '+ACK');
  } catch (error) {
    if (!sink.isPoison(error)) throw error;
    const [first, second] = messages;
    if (first && !second) return drop(first.delivery, error, settle);
    const half = messages.length >> 1;
    for (const part of [messages.slice(0, half), messages.slice(half)]) await deliver(part, sink, settle);
  }
}

function decode(delivery: Delivery, settle: Settle): Decoded[] {
  const { message, storedAt } = delivery;
  try {
    if (!message.subject.startsWith(TELEMETRY_SUBJECT_PREFIX)) throw new Error('It came on another subject.');
    const event = message.json<Telemetry>();
    const schema = SCHEMAS.get(event.type);
    if (!schema) throw new Error('Its type is unknown to this release.');
    if (Number.isNaN(Date.parse(event.time))) throw new Error('It has no time.');
    const telemetry = { ...event, data: schema.parse(event.data) } as Telemetry;
    return [{ delivery, telemetry: notAfter(storedAt, telemetry) }];
  } catch (error) {
    drop(delivery, error, settle);
    return [];
  }
}

/** One edge with a fast clock would otherwise vouch for hours that have not come, outages and all. */
function notAfter(stored: number, telemetry: Telemetry): Telemetry {
  const ahead = Date.parse(telemetry.time) - stored;
  if (ahead <= 0) return telemetry;
  if (telemetry.type === 'devices.polled') for (const poll of telemetry.data.polls) poll.at -= ahead;
  return { ...telemetry, time: new Date(stored).toISOString() };
}

function drop(delivery: Delivery, error: unknown, settle: Settle): void {
  new Logger('telemetry').warn(
    `Dropped message ${delivery.seq} of ${TELEMETRY_STREAM}: ${describeError(error).slice(0, 300)}`,
  );
  settle(delivery, '+TERM');
}
