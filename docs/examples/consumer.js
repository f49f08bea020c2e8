// A durable consumer of Pawl's log. It writes one line to a journal for each event.
// Usage: node consumer.js nats://user:password@host:port journal.jsonl
import { appendFileSync, readFileSync, truncateSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { AckPolicy, DeliverPolicy, JetStreamApiCodes, jetstreamManager } from '@nats-io/jetstream';
import { connect, nanos } from '@nats-io/transport-node';

const STREAM = 'PAWL_LOG';
const DURABLE = 'journal';
const [address, journal] = process.argv.slice(2);

/** Your own work goes here. This one fails on a hardware whose attrs name no team. */
function handle({ type, actor, subject, data }) {
  if (type === 'hardware.created') return `${data.hardware} belongs to ${data.attrs.team.toUpperCase()}`;
  return `${actor}: ${type} on ${subject}`;
}

/** Result and position are one write, so a crash can't part them. With a database, use one transaction. */
function record(message) {
  const entry = { position: message.seq };
  try {
    entry.note = handle(message.json());
  } catch (error) {
    // It would fail the same way every time, and hold up all that follow.
    entry.failed = error.message;
  }
  appendFileSync(journal, `${JSON.stringify(entry)}\n`, { flush: true });
}

function lastPosition() {
  const bytes = readFileSync(journal, { flag: 'a+' });
  // A power cut may have left half a line.
  truncateSync(journal, bytes.lastIndexOf('\n') + 1);
  return JSON.parse(String(bytes).split('\n').at(-2) ?? '{}').position ?? 0;
}

/** A durable consumer is lost with its stream. The journal says where the new one starts. */
async function openConsumer(manager) {
  const info = await manager.consumers.info(STREAM, DURABLE).catch((error) => {
    if (error.code !== JetStreamApiCodes.ConsumerNotFound) throw error;
    return manager.consumers.add(STREAM, {
      durable_name: DURABLE,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: lastPosition() + 1,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(2000),
      // One at a time, so that a redelivery keeps its place in the order.
      max_ack_pending: 1,
    });
  });
  return manager.jetstream().consumers.getConsumerFromInfo(info);
}

async function drain(manager) {
  const consumer = await openConsumer(manager);
  let position = lastPosition();
  for (let message; (message = await consumer.next({ expires: 5000 })); message.ack()) {
    if (message.seq <= position) continue;
    // The server is ahead of the journal, which may have come from a backup.
    if (message.seq > position + 1) return consumer.delete();
    record(message);
    position = message.seq;
  }
}

const { host, username, password } = new URL(address);
const [user, pass] = [username, password].map(decodeURIComponent);
const nats = await connect({ servers: host, ...(user && { user, pass }), maxReconnectAttempts: -1 });
const manager = await jetstreamManager(nats);
while (!nats.isClosed()) {
  await drain(manager).catch((error) => {
    console.error(`Trying again: ${error.message}`);
    return sleep(500);
  });
}
throw new Error('NATS closed the connection.', { cause: await nats.closed() });
