import type { StreamState } from '@nats-io/jetstream';
import { BadLog, LOG_START, type LoggedEvent, type Mark } from '@pawl/events';
import { ignoreMissingStream, LOG_STREAM, managerOf, type Bus } from './bus.ts';

const READ_AHEAD = 64;

export interface Log {
  head(): Promise<Mark>;
  contains(mark: Mark): Promise<boolean>;
  after(position: number, limit: number): Promise<LoggedEvent[]>;
}

/** The log as JetStream has it. */
export class LogCopy {
  constructor(private readonly bus: Bus) {}

  /** Undefined if there is no stream. */
  async state(): Promise<StreamState | undefined> {
    const { streams } = await managerOf(this.bus);
    return (await streams.info(LOG_STREAM).catch(ignoreMissingStream))?.state;
  }

  /** Undefined if the message is gone. One that is no event gets a hash that no log has. */
  async markAt(position: number): Promise<Mark | undefined> {
    if (position === 0) return LOG_START;
    const text = await this.textAt(position);
    if (text === undefined) return undefined;
    return { position, hash: String((parse(text) as Partial<Mark> | undefined)?.hash) };
  }

  /** How many events the copy and the log have in common. By the hash chain, one that they share vouches for all before it. */
  async sharedWith(log: Log): Promise<number> {
    const { first_seq = 0, last_seq = 0 } = (await this.state()) ?? {};
    const last = Math.min(last_seq, (await log.head()).position);
    for (let position = last; position >= Math.max(first_seq, 1); position--) {
      const mark = await this.markAt(position);
      if (mark && (await log.contains(mark))) return position;
    }
    return 0;
  }

  /** The messages after a position, unchecked. One that is gone or unreadable throws, unless `gaps` says to skip it. */
  async *after(position: number, gaps: 'refuse' | 'skip'): AsyncGenerator {
    const last = (await this.state())?.last_seq ?? 0;
    for (let first = position + 1; first <= last; first += READ_AHEAD) {
      const positions = Array.from({ length: Math.min(READ_AHEAD, last - first + 1) }, (_, n) => first + n);
      for (const [n, text] of (await Promise.all(positions.map((one) => this.textAt(one)))).entries()) {
        const value = text === undefined ? undefined : parse(text);
        if (value !== undefined) yield value;
        else if (gaps === 'refuse') throw new BadLog(first + n, `is missing from ${LOG_STREAM}, or is not JSON`);
      }
    }
  }

  async delete(): Promise<void> {
    const { streams } = await managerOf(this.bus);
    await streams.delete(LOG_STREAM).catch(ignoreMissingStream);
  }

  private async textAt(seq: number): Promise<string | undefined> {
    const { streams } = await managerOf(this.bus);
    return (await streams.getMessage(LOG_STREAM, { seq }).catch(ignoreMissingStream))?.string();
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}
