import type { JetStreamManager, StreamState } from '@nats-io/jetstream';
import { LOG_START, type LoggedEvent, type Mark } from '@pawl/events';
import { LOG_STREAM } from './bus.ts';

export interface Log {
  head(): Promise<Mark>;
  contains(mark: Mark): Promise<boolean>;
  after(position: number, limit: number): Promise<LoggedEvent[]>;
}

/** Whether the stream holds events that the log doesn't, as it may after the database was restored. */
export async function isForeign(
  manager: JetStreamManager,
  { last_seq, messages }: StreamState,
  log: Log,
): Promise<boolean> {
  // With messages missing, the last one may be among them.
  if (messages !== last_seq) return last_seq > (await log.head()).position;
  return !(await log.contains(await markAt(manager, last_seq)));
}

async function markAt({ streams }: JetStreamManager, position: number): Promise<Mark> {
  if (position === 0) return LOG_START;
  const message = await streams.getMessage(LOG_STREAM, { seq: position });
  try {
    return { position, hash: message?.json<Mark>().hash ?? '' };
  } catch {
    return { position, hash: '' };
  }
}
