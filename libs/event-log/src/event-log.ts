import type { LoggedEvent, PawlEvent } from '@pawl/events';
import type { Transaction } from 'kysely';
import type pg from 'pg';
import pRetry from 'p-retry';
import { append, Conflict, type Expectation } from './append.ts';
import { connectPool, databaseOn, migrate } from './database.ts';
import { importEvents } from './import.ts';
import { LogReader } from './log-reader.ts';
import { LOG_SCHEMA, logMigrations, type LogTables } from './log.schema.ts';
import { pipelinedTransaction } from './pipeline.ts';

const RETRIES = { retries: 40, minTimeout: 4, maxTimeout: 250, randomize: true };

/** What a decision may read. The append fails if any of it has moved since. */
export type Facts = Pick<LogReader, 'stream' | 'newest'>;

export class EventLog extends LogReader {
  private readonly listeners: (() => void)[] = [];

  private constructor(private readonly pool: pg.Pool) {
    super(databaseOn(pool));
  }

  static async open(url: string): Promise<EventLog> {
    const log = new EventLog(connectPool(url));
    try {
      await migrate(log.db, LOG_SCHEMA, logMigrations);
    } catch (error) {
      await log.close();
      throw error;
    }
    return log;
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

  /** Fills an empty log with another instance's events, all or none. */
  async import(events: AsyncIterable<LoggedEvent>): Promise<void> {
    await importEvents(this.db, events);
    for (const listener of this.listeners) listener();
  }

  pipelined<Result>(work: (transaction: Transaction<LogTables>) => Promise<Result>): Promise<Result> {
    return pipelinedTransaction(this.pool, work);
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
