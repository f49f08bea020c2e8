import type { ConsumerInfo } from '@nats-io/jetstream';
import { nanos, type Msg } from '@nats-io/transport-node';
import { MIB, type Bus } from './bus.ts';
import { Inbox } from './inbox.ts';

/** NATS drops a client for which it holds 64 MiB, and one connection serves several consumers. */
const PULL_BYTES = 4 * MIB;
const HEARTBEAT_MS = 500;
/** A restarted or wiped server has forgotten a consumer, and says so only by its silence. */
const SILENCE_MS = 3000;
const HEARTBEAT = 100;
const EXPIRED = 408;

/** A message of a stream. */
export interface Delivery {
  message: Msg;
  seq: number;
  /** When JetStream stored it, in Unix milliseconds. */
  storedAt: number;
  /** How many more the consumer has to give. */
  pending: number;
}

export interface Pull {
  count: number;
  waitMs: number;
  /** Ends it early. What is on its way is then lost to the caller. */
  signal?: AbortSignal;
}

export async function* pull(bus: Bus, consumer: ConsumerInfo, request: Pull): AsyncGenerator<Delivery> {
  for await (const deliveries of pullInRuns(bus, consumer, request)) yield* deliveries;
}

/**
 * Asks a consumer for messages, and gives them as they come, with all that came together in one run. The client's own pulls take a bound in messages or one in
 * bytes, but not both, and they hide a refusal.
 */
export async function* pullInRuns(
  bus: Bus,
  consumer: ConsumerInfo,
  { count, waitMs, signal }: Pull,
): AsyncGenerator<Delivery[]> {
  const { stream_name, name, config } = consumer;
  // An operator or a server may have set lower bounds.
  const batch = least(count, config.max_batch);
  const [max_bytes, expires] = [least(PULL_BYTES, config.max_bytes), least(nanos(waitMs), config.max_expires)];
  const request = { batch, max_bytes, expires, idle_heartbeat: least(nanos(HEARTBEAT_MS), Math.floor(expires / 2)) };

  const inbox = new Inbox(bus, signal);
  const ask = (body: object): void =>
    bus.publish(`$JS.API.CONSUMER.MSG.NEXT.${stream_name}.${name}`, JSON.stringify(body), { reply: inbox.subject });
  try {
    ask(request);
    for (let left = batch; left > 0;) {
      const messages = await inbox.take(SILENCE_MS);
      if (signal?.aborted) return;
      if (messages.length === 0) throw new Error(`The consumer of ${stream_name} has gone silent.`);
      // Only a status lacks a subject for its acknowledgement, so no other message's headers need to be parsed.
      const deliveries = messages.filter(({ reply }) => reply).map(delivery);
      left -= deliveries.length;
      if (deliveries.length > 0) yield deliveries;

      const status = messages.find((message) => !message.reply && message.headers?.code !== HEARTBEAT);
      if (!status || left === 0) continue;
      const { code = 0, description = '' } = status.headers ?? {};
      const isFull = /^Message Size Exceeds|^Batch Completed/.test(description);
      if (code === EXPIRED || (isFull && left < batch)) return;
      if (!isFull) throw new Error(`The consumer of ${stream_name} is gone or refuses: ${code} ${description}`.trim());
      // The next message is larger than the bound, so it comes alone.
      ask({ ...request, batch: (left = 1), max_bytes: 0 });
    }
  } finally {
    inbox.close();
  }
}

function least(wanted: number, limit = 0): number {
  return limit > 0 ? Math.min(wanted, limit) : wanted;
}

/** JetStream puts these facts in the subject for the acknowledgement. Its longer form has two more tokens before them. */
function delivery(message: Msg): Delivery {
  const tokens = message.reply?.split('.') ?? [];
  const [seq, , time, pending] = tokens.slice(tokens.length > 9 ? 7 : 5);
  return { message, seq: Number(seq), storedAt: Math.floor(Number(time) / 1e6), pending: Number(pending) };
}
