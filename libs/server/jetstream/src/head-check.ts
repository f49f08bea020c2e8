import type { Subscription } from '@nats-io/transport-node';
import { LogBehind } from '@pawl/event-log';
import type { Mark } from '@pawl/events';
import pRetry, { type Options } from 'p-retry';
import type { Bus } from './bus.ts';
import { AnswerFailed, Inquiry } from './inquiry.ts';
import type { Log } from './log-copy.ts';
import type { LogWitness } from './log-witness.ts';

/**
 * A consumer with no database asks here how far the log goes. It asks, instead of listening for a heartbeat,
 * since a heartbeat that was held up on the way would vouch for a time long past.
 */
const inquiry = new Inquiry<Mark & { rules?: number }, HeadCheck>('head', 'No service says how far the log goes');

/** The rules by which this edge answers devices. An edge of the first release doesn't say: see `OldEdgeWatch`. */
export const EDGE_RULES = 2;
export const HEAD_SUBJECT = inquiry.subject;

/** NATS picks a replica for each try, and another may still reach Postgres. */
const RETRIES: Options = { retries: 2, minTimeout: 0, shouldRetry: ({ error }) => error.cause instanceof AnswerFailed };

export interface HeadCheck {
  head: number;
  /** False if the asker has followed, or is about to follow, another history than the one in Postgres. */
  on_log: boolean;
}

export function answerHeadChecks(bus: Bus, log: Log, witness: LogWitness): Subscription {
  return inquiry.answer(bus, async (mark) => {
    const on_log = (await log.contains(mark)) && (await isWhole(witness));
    // Read last, or a recovery in between would vouch for the head of the restored log.
    return { head: (await log.head()).position, on_log };
  });
}

export function checkHead(bus: Bus, { position, hash }: Mark): Promise<HeadCheck> {
  return pRetry(() => inquiry.ask(bus, { position, hash, rules: EDGE_RULES }), RETRIES);
}

async function isWhole(witness: LogWitness): Promise<boolean> {
  try {
    await witness.check();
    return true;
  } catch (error) {
    if (error instanceof LogBehind) return false;
    throw error;
  }
}
