import type { Subscription } from '@nats-io/transport-node';
import type { Mark } from '@pawl/events';
import { isMissingStream, LOG_STREAM, managerOf, REQUEST_TIMEOUT_MS, type Bus } from './bus.ts';
import { isForeign, type Log } from './log-copy.ts';

/**
 * A consumer with no database asks here how far the log goes. It asks, instead of listening for a heartbeat,
 * since a heartbeat that was held up on the way would vouch for a time long past.
 */
const SUBJECT = 'pawl.internal.head';

export interface HeadCheck {
  head: number;
  /** False if the asker has followed, or is about to follow, another history than the one in Postgres. */
  on_log: boolean;
}

export function answerHeadChecks(bus: Bus, log: Log): Subscription {
  const check = async (mark: Mark): Promise<HeadCheck> => ({
    head: (await log.head()).position,
    on_log: (await log.contains(mark)) && !(await isStreamForeign(bus, log)),
  });
  return bus.subscribe(SUBJECT, {
    queue: 'pawl',
    callback: (_error, request) => {
      // With Postgres down there is no answer, which is what the asker must go by.
      Promise.try(() => check(request.json<Mark>()))
        .then((answer) => request.respond(JSON.stringify(answer)))
        .catch(() => undefined);
    },
  });
}

async function isStreamForeign(bus: Bus, log: Log): Promise<boolean> {
  const manager = await managerOf(bus);
  try {
    return await isForeign(manager, (await manager.streams.info(LOG_STREAM)).state, log);
  } catch (error) {
    if (isMissingStream(error)) return false;
    throw error;
  }
}

export async function checkHead(bus: Bus, { position, hash }: Mark): Promise<HeadCheck> {
  try {
    const reply = await bus.request(SUBJECT, JSON.stringify({ position, hash }), { timeout: REQUEST_TIMEOUT_MS });
    return reply.json<HeadCheck>();
  } catch (cause) {
    throw new Error('No service says how far the log goes: NATS, Postgres or every Storage service is down', { cause });
  }
}
