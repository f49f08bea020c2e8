import type { Subscription } from '@nats-io/transport-node';
import type { Mark } from '@pawl/events';
import { isMissingStream, LOG_STREAM, managerOf, type Bus } from './bus.ts';
import { Inquiry } from './inquiry.ts';
import { isForeign, type Log } from './log-copy.ts';

/**
 * A consumer with no database asks here how far the log goes. It asks, instead of listening for a heartbeat,
 * since a heartbeat that was held up on the way would vouch for a time long past.
 */
const inquiry = new Inquiry<Mark, HeadCheck>(
  'head',
  'No service says how far the log goes: NATS, Postgres or every Storage service is down',
);

export interface HeadCheck {
  head: number;
  /** False if the asker has followed, or is about to follow, another history than the one in Postgres. */
  on_log: boolean;
}

export function answerHeadChecks(bus: Bus, log: Log): Subscription {
  return inquiry.answer(bus, async (mark) => ({
    head: (await log.head()).position,
    on_log: (await log.contains(mark)) && !(await isStreamForeign(bus, log)),
  }));
}

export function checkHead(bus: Bus, { position, hash }: Mark): Promise<HeadCheck> {
  return inquiry.ask(bus, { position, hash });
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
