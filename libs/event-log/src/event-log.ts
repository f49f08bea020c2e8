import type { LoggedEvent, PawlEvent } from '@pawl/events';
import pRetry from 'p-retry';
import { append, Conflict, type Expectation } from './append.ts';
import { connectDatabase, migrate } from './database.ts';
import { LogReader } from './log-reader.ts';
import { LOG_SCHEMA, logMigrations, type LogTables } from './log.schema.ts';

const RETRIES = { retries: 40, minTimeout: 4, maxTimeout: 250, randomize: true };

/** What a decision may read. The append fails if any of it has moved since. */
export type Facts = Pick<LogReader, 'stream' | 'newest'>;

export class EventLog extends LogReader {
  private readonly listeners: (() => void)[] = [];

  static async open(url: string): Promise<EventLog> {
    const db = connectDatabase<LogTables>(url);
    try {
      await migrate(db, LOG_SCHEMA, logMigrations);
    } catch (error) {
      await db.destroy();
      throw error;
    }
    return new EventLog(db);
  }

  /** Decides and appends, and decides again while other writers get in between. */
  async execute(actor: string, decide: (facts: Facts) => PawlEvent[] | Promise<PawlEvent[]>): Promise<LoggedEvent[]> {
    const attempt = async (): Promise<LoggedEvent[]> => {
      const expectations: Expectation[] = [];
      const events = await decide(this.recording(expectations));
      return events.length === 0 ? [] : append(this.db, actor, events, expectations);
    };
    const logged = await pRetry(attempt, { ...RETRIES, shouldRetry: ({ error }) => error instanceof Conflict });
    if (logged.length > 0) for (const listener of this.listeners) listener();
    return logged;
  }

  /** Hears of this process's own appends. */
  onAppend(listener: () => void): void {
    this.listeners.push(listener);
  }

  close(): Promise<void> {
    return this.db.destroy();
  }

  private recording(expectations: Expectation[]): Facts {
    return {
      stream: async (name) => {
        const events = await this.stream(name);
        expectations.push({ selection: ['stream', name], version: events.at(-1)?.position ?? 0 });
        return events;
      },
      newest: async (type) => {
        const event = await this.newest(type);
        expectations.push({ selection: ['type', type], version: event?.position ?? 0 });
        return event;
      },
    };
  }
}
