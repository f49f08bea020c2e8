import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { LOG_START, type LoggedEvent, type Mark, type PawlEvent } from '@pawl/events';
import { sql, type Transaction } from 'kysely';
import pRetry from 'p-retry';
import { append, Conflict, type Expectation } from './append.ts';
import { Connections } from './connections.ts';
import { databaseOn, lockingTransaction, pastReadOnlySessions } from './database.ts';
import { importEvents } from './import.ts';
import { KeyedCommand, type Recorder } from './keyed-command.ts';
import { keyMigrations, KEYS_SCHEMA } from './keys.schema.ts';
import { LogReader } from './log-reader.ts';
import { LOG_SCHEMA, logMigrations, type LogTables } from './log.schema.ts';
import { migrate, pending, type Migrations } from './migrations.ts';
import { pipelinedTransaction } from './pipeline.ts';
import { isUrgent, LogBehind, LogUnchecked, type Witness } from './witness.ts';

const RETRIES = { retries: 40, minTimeout: 4, maxTimeout: 250, randomize: true };

/** What a decision may read. The append fails if any of it has moved since. */
export type Facts = Pick<LogReader, 'stream' | 'newest'>;

export class EventLog extends LogReader {
  private readonly listeners: (() => void)[] = [];
  private witness: Witness = { furthest: () => Promise.resolve(LOG_START) };

  private constructor(
    private readonly url: string,
    private readonly pool: Connections,
  ) {
    super(databaseOn(pool));
  }

  /** No work holds one connection while it waits for another, so even a single one will do. */
  static async open(url: string, maxConnections = 10): Promise<EventLog> {
    await migrate(url, LOG_SCHEMA, logMigrations);
    await migrate(url, KEYS_SCHEMA, keyMigrations);
    return new EventLog(url, new Connections(url, { max: maxConnections }));
  }

  /** For a service's own schema, in the same database. */
  async migrate(schema: string, migrations: Migrations): Promise<void> {
    // A migration opens a connection beyond the pool's limit, which a start with nothing to do must not.
    if ((await pending(this.db, schema, migrations)).length > 0) await migrate(this.url, schema, migrations);
  }

  /**
   * Decides and appends, and decides again while other writers get in between. In the repeat of a command that has
   * an idempotency key, `decide` is not called, and the first try's events come back. So answer from what this returns.
   */
  async execute(actor: string, decide: (facts: Facts) => PawlEvent[] | Promise<PawlEvent[]>): Promise<LoggedEvent[]> {
    // Before the decision, since "nothing to change" may be as wrong as a change.
    const witnessed = await this.requireWhole('copy');
    const attempt = async (record?: Recorder): Promise<LoggedEvent[]> => {
      const expectations: Expectation[] = [];
      const events = await decide(this.recording(expectations));
      if (!witnessed && !events.every(isUrgent)) throw new LogUnchecked();
      if (events.length > 0) return append(this.db, actor, events, expectations, witnessed ?? LOG_START, record);
      // Or its late repeat might find something to change, such as a pause to undo.
      if (record) await pastReadOnlySessions(() => record(this.db, []));
      return [];
    };
    const persist = (record?: Recorder): Promise<LoggedEvent[]> =>
      pRetry(() => attempt(record), { ...RETRIES, shouldRetry: ({ error }) => error instanceof Conflict });
    const logged = await (KeyedCommand.of(actor)?.once(persist) ?? persist());
    if (logged.length > 0) for (const listener of this.listeners) listener();
    return logged;
  }

  /** What the next `execute` will hand back, if this is a repeat. For a handler that has work to do before it. */
  async alreadyAppended(actor: string): Promise<LoggedEvent[] | undefined> {
    return KeyedCommand.of(actor)?.recall();
  }

  /** From here on, nothing is appended to a log that lacks what the witness has seen. */
  answerTo(witness: Witness): void {
    this.witness = witness;
  }

  /** Throws if the log is known to have lost events. It gives the event that it checked for, if any is known. */
  async requireWhole(from: 'copy' | 'memory'): Promise<Mark | undefined> {
    const mark = await this.witness.furthest(from);
    if (mark && !(await this.contains(mark))) throw new LogBehind(mark);
    return mark;
  }

  /** Throws unless Postgres takes writes. It writes nothing. */
  async requireWritable(): Promise<void> {
    await lockingTransaction(this.db, (db) => sql`delete from pawl_log.consumer where false`.execute(db));
  }

  /** Adds events that were chained elsewhere, all or none, to an empty log or to one that ends at `end`. */
  async import(events: AsyncIterable<LoggedEvent>, end = LOG_START): Promise<void> {
    const add = (record?: Recorder): Promise<LoggedEvent[]> =>
      importEvents(this.db, events, end, record).then(() => []);
    const skip = (): Promise<void> => finished(Readable.from(events).resume());
    await (KeyedCommand.of()?.once(add, skip) ?? add());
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
