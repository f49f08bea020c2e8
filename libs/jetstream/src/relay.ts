import { JetStreamApiError, type JetStreamManager } from '@nats-io/jetstream';
import { Loop } from '@pawl/background';
import type { LoggedEvent } from '@pawl/events';
import { cloudEventHeaders, LOG_STREAM, LOG_SUBJECT_PREFIX, managerOf, type Bus } from './bus.ts';
import { LogCopy, type Log } from './log-copy.ts';
import type { LogWitness } from './log-witness.ts';

const BATCH = 200;
/** How soon a relay picks up what a dead writer committed. A living one is woken by its own append. */
const POLL_MS = 500;
/** "Wrong last sequence", from a single server and from a cluster. */
const SEQUENCE_CONFLICTS = [10071, 10164];

/**
 * Copies the log to JetStream, so that an event's sequence there is its position. Each publish names the
 * sequence that it follows, so any number of relays can run at once, with no leader and no state of their own.
 */
export class Relay extends Loop {
  constructor(log: Log, bus: Bus, witness: LogWitness) {
    super('relay', POLL_MS, async (stopping) => {
      const manager = await managerOf(bus);
      while (!stopping.aborted) {
        const events = await log.after(await endOfCopy(bus, witness), BATCH);
        if (events.length === 0) return;
        if ((await publish(manager, events)) && events.length < BATCH) return;
      }
    });
  }
}

async function endOfCopy(bus: Bus, witness: LogWitness): Promise<number> {
  // A copy that is ahead may hold the only record of events that a restored database lost, so this throws.
  const state = await witness.check();
  if (state && state.messages === state.last_seq) return state.last_seq;

  // Someone purged it or deleted a message, and consumers never skip a gap.
  if (state) await new LogCopy(bus).delete();
  const { streams } = await managerOf(bus);
  await streams.add({ name: LOG_STREAM, subjects: [`${LOG_SUBJECT_PREFIX}>`], num_replicas: bus.streamReplicas });
  return 0;
}

/** False if another relay got there first. */
async function publish(manager: JetStreamManager, events: LoggedEvent[]): Promise<boolean> {
  const client = manager.jetstream();
  const results = await Promise.allSettled(
    events.map((event) => {
      return client.publish(LOG_SUBJECT_PREFIX + event.type, JSON.stringify(event), {
        headers: cloudEventHeaders(),
        expect: { streamName: LOG_STREAM, lastSequence: event.position - 1 },
      });
    }),
  );
  const failure = results.find((result) => result.status === 'rejected');
  if (!failure) return true;
  if (failure.reason instanceof JetStreamApiError && SEQUENCE_CONFLICTS.includes(failure.reason.code)) return false;
  throw failure.reason;
}
