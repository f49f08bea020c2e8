import { randomUUID } from 'node:crypto';
import { AckPolicy, jetstream, JetStreamApiCodes, JetStreamApiError, type JsMsg } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { Logger } from '@nestjs/common';
import { Loop } from '@pawl/background';
import { describeError } from '@pawl/errors';
import { CLOUD_EVENT, telemetrySchemas, type Telemetry, type TelemetryType } from '@pawl/events';
import { FLEET_CONSUMER } from './backlogs.ts';
import {
  cloudEventHeaders,
  ignoreMissingStream,
  managerOf,
  REQUEST_TIMEOUT_MS,
  TELEMETRY_STREAM,
  TELEMETRY_SUBJECT_PREFIX,
  type Bus,
} from './bus.ts';

/** The oldest messages go first. An operator's own limits on the stream are left as they are. */
const RETENTION = { max_age: nanos(3 * 86_400_000), max_bytes: 2 ** 30 };
const BATCH = { max_messages: 200, expires: 1000 };
/** A message holds one device's news or hundreds of devices', so a batch is bounded by its size as well. */
const BATCH_BYTES = 2 ** 20;
/** All that is fetched must be stored before its acknowledgements are due, also on a slow database. */
const FETCH_BYTES = 4 * BATCH_BYTES;
const ACK_WAIT_MS = 30_000;

async function ensureStream(bus: Bus): Promise<void> {
  const { streams } = await managerOf(bus);
  if (await streams.info(TELEMETRY_STREAM).catch(ignoreMissingStream)) return;
  const subjects = [`${TELEMETRY_SUBJECT_PREFIX}>`];
  await streams.add({ name: TELEMETRY_STREAM, subjects, num_replicas: bus.streamReplicas, ...RETENTION });
}

/**
 * Makes the fleet service read all the telemetry that JetStream still has. A restored database would otherwise
 * relearn from polls who has updated, but never who has failed, and a plan would go on with bad firmware.
 */
export async function replayTelemetry(bus: Bus): Promise<void> {
  const { consumers } = await managerOf(bus);
  await consumers.delete(TELEMETRY_STREAM, FLEET_CONSUMER).catch((error: unknown) => {
    const isMissing = error instanceof JetStreamApiError && error.code === JetStreamApiCodes.ConsumerNotFound;
    if (!isMissing) ignoreMissingStream(error);
  });
}

export class TelemetryPublisher {
  private stream: Promise<void> | undefined;

  constructor(private readonly bus: Bus) {}

  /** Resolves once JetStream has it. */
  async publish<Type extends TelemetryType>(type: Type, data: Telemetry<Type>['data']): Promise<void> {
    const event = { ...CLOUD_EVENT, id: randomUUID(), type, time: new Date().toISOString(), data };
    try {
      await (this.stream ??= ensureStream(this.bus));
      await jetstream(this.bus).publish(TELEMETRY_SUBJECT_PREFIX + type, JSON.stringify(event), {
        headers: cloudEventHeaders(),
        timeout: REQUEST_TIMEOUT_MS,
      });
    } catch (error) {
      // It may have been wiped.
      this.stream = undefined;
      throw error;
    }
  }
}

export interface TelemetrySink {
  /** May see a message twice, and out of order. */
  store(batch: Telemetry[]): Promise<void>;
  /** Whether a failure of `store` is caused by the data, and so would come again. */
  isPoison(error: unknown): boolean;
}

/** Hands telemetry over in batches. Replicas share one durable consumer. A message that can't be stored is dropped. */
export class TelemetryConsumer extends Loop {
  constructor(bus: Bus, name: string, sink: TelemetrySink) {
    super(`${name} telemetry`, 0, async (stopping) => {
      await ensureStream(bus);
      const manager = await managerOf(bus);
      const config = {
        durable_name: name,
        ack_policy: AckPolicy.Explicit,
        ack_wait: nanos(ACK_WAIT_MS),
        max_ack_pending: 20_000,
      };
      let info = await manager.consumers.add(TELEMETRY_STREAM, config);
      const consumer = manager.jetstream().consumers.getConsumerFromInfo(info);

      let usualBytes = BATCH_BYTES;
      while (!stopping.aborted) {
        // Asking for just what is there returns at once, where asking for more would wait out the expiry.
        const max_messages = Math.min(
          Math.max(info.num_pending, 1),
          BATCH.max_messages,
          Math.ceil(FETCH_BYTES / usualBytes),
        );
        const messages = await Array.fromAsync(await consumer.fetch({ ...BATCH, max_messages }));
        if (messages.length > 0)
          usualBytes = messages.reduce((sum, { data }) => sum + data.length, 1) / messages.length;
        try {
          for (const batch of bounded(messages)) await deliver(batch.flatMap(decode), sink);
        } catch (error) {
          // So that they come again before newer ones. The client ignores this for those that are settled.
          for (const message of messages) message.nak();
          throw error;
        }
        this.recovered();
        info = await consumer.info();
      }
    });
  }
}

interface Decoded {
  message: JsMsg;
  telemetry: Telemetry;
}

function* bounded(messages: JsMsg[]): Generator<JsMsg[]> {
  let [batch, bytes] = [[] as JsMsg[], 0];
  for (const message of messages) {
    batch.push(message);
    bytes += message.data.length;
    if (bytes < BATCH_BYTES) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Halves a batch that fails, until the message at fault stands alone. */
async function deliver(messages: Decoded[], sink: TelemetrySink): Promise<void> {
  try {
    await sink.store(messages.map(({ telemetry }) => telemetry));
    for (const { message } of messages) message.ack();
  } catch (error) {
    if (!sink.isPoison(error)) throw error;
    const [first, second] = messages;
    if (first && !second) return drop(first.message, error);
    const half = messages.length >> 1;
    for (const part of [messages.slice(0, half), messages.slice(half)]) await deliver(part, sink);
  }
}

function decode(message: JsMsg): Decoded[] {
  try {
    const event = message.json<Telemetry>();
    if (!Object.hasOwn(telemetrySchemas, event.type)) throw new Error('Its type is unknown to this release.');
    if (Number.isNaN(Date.parse(event.time))) throw new Error('It has no time.');
    const telemetry = { ...event, data: telemetrySchemas[event.type].parse(event.data) } as Telemetry;
    return [{ message, telemetry: notAfter(message.time.getTime(), telemetry) }];
  } catch (error) {
    drop(message, error);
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

function drop(message: JsMsg, error: unknown): void {
  new Logger('telemetry').warn(
    `Dropped message ${message.seq} of ${TELEMETRY_STREAM}: ${describeError(error).slice(0, 300)}`,
  );
  message.term();
}
