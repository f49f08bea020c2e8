import { AsyncLocalStorage } from 'node:async_hooks';
import type { LoggedEvent } from '@pawl/events';
import { sql, type Kysely, type RawBuilder } from 'kysely';
import { pastReadOnlySessions } from './database.ts';
import type { KeyRow } from './keys.schema.ts';
import type { LogReader } from './log-reader.ts';
import type { LogTables } from './log.schema.ts';

export interface KeyedRequest {
  actor: string;
  key: string;
  /** Tells this request from any other. */
  fingerprint(): Promise<string>;
  /** Its fingerprint uses up its body, so it is not asked for while the handler may need that. */
  isStreamed?: boolean;
}

export class KeyReused extends Error {}

/** The table of keys can't be read or written. */
export class KeysUnavailable extends Error {}

/** Rolls an append back, since another try at the same command has been recorded meanwhile. */
class Overtaken extends Error {}

/** Records a decision under the key. Given the transaction of an append, it commits with the events or not at all. */
export type Recorder = (db: Kysely<LogTables>, events: LoggedEvent[]) => Promise<void>;

const running = new AsyncLocalStorage<KeyedCommand>();

/**
 * One try at a command that has an idempotency key. Tries take no lock and never wait for each other: each decides,
 * the first to be recorded counts, and the others are handed its events.
 */
export class KeyedCommand {
  /** Whether another try has done the work. */
  isRepeat = false;
  private row: KeyRow | undefined;
  private nextStep = 0;
  private isOver = false;

  constructor(
    private readonly log: LogReader,
    private readonly request: KeyedRequest,
  ) {}

  /** Work that a handler sets off inherits its context. It is no part of the command if it comes later, or isn't the user's. */
  static of(actor?: string): KeyedCommand | undefined {
    const command = running.getStore();
    return command && !command.isOver && (actor ?? command.request.actor) === command.request.actor
      ? command
      : undefined;
  }

  /** Comes first. It gives the answer of an earlier try, if one got that far. */
  async begin(): Promise<string | undefined> {
    await this.load();
    this.isRepeat = this.row !== undefined;
    const answer = this.row?.answer ?? undefined;
    if (answer !== undefined || !this.request.isStreamed) await this.requireSameRequest();
    return answer;
  }

  /** Within `handler`, the log's appends are this command's. */
  async run<Result>(handler: () => Promise<Result>): Promise<Result> {
    try {
      return await running.run(this, handler);
    } finally {
      this.isOver = true;
    }
  }

  /** Comes last. It keeps the answer unless another try's is kept already, and gives the one that is kept. */
  async end(answer: string): Promise<string> {
    const { actor, key } = this.request;
    const fingerprint = await this.request.fingerprint();
    const upsert = sql<{ answer: string }>`
      insert into pawl_idempotency.command (actor, key, fingerprint, answer)
      values (${actor}, ${key}, ${fingerprint}, ${answer})
      on conflict (actor, key) do update set answer = coalesce(command.answer, excluded.answer)
      where command.fingerprint = excluded.fingerprint
      returning answer`;
    const [kept] = await pastReadOnlySessions(() => rowsOf(upsert, this.log.db));
    if (!kept) throw new KeyReused();
    return kept.answer;
  }

  get hasDecided(): boolean {
    return this.nextStep > 0;
  }

  /** What the next decision appended in an earlier try. */
  recall(step = this.nextStep): Promise<LoggedEvent[] | undefined> {
    const span = this.row?.steps[step];
    return span ? this.log.after(span.after, span.count) : Promise.resolve(this.row?.answer ? [] : undefined);
  }

  /** Makes the command's next decision, unless another try has. `skip` reads what `decide` would have of a streamed body. */
  async once(decide: (record: Recorder) => Promise<LoggedEvent[]>, skip?: () => Promise<void>): Promise<LoggedEvent[]> {
    const step = this.nextStep++;
    let earlier = await this.recall(step);
    try {
      this.isRepeat = false;
      if (!earlier) return await decide((db, events) => this.record(db, step, events));
    } catch (error) {
      // A refusal such as "it exists" may be the work of a try that raced this one.
      await this.load().catch(() => Promise.reject(error as Error));
      earlier = await this.recall(step);
      if (!earlier && !(error instanceof Overtaken)) throw error;
    }
    await skip?.();
    await this.requireSameRequest();
    this.isRepeat = true;
    return earlier ?? [];
  }

  private async record(db: Kysely<LogTables>, step: number, events: LoggedEvent[]): Promise<void> {
    const { actor, key } = this.request;
    const steps = { [step]: { after: (events[0]?.position ?? 1) - 1, count: events.length } };
    const upsert = sql`
      insert into pawl_idempotency.command (actor, key, fingerprint, steps)
      values (${actor}, ${key}, ${await this.request.fingerprint()}, ${JSON.stringify(steps)})
      on conflict (actor, key) do update set steps = command.steps || excluded.steps
      where command.fingerprint = excluded.fingerprint and command.answer is null and not command.steps ? ${step}
      returning 1`;
    if ((await rowsOf(upsert, db)).length === 0) throw new Overtaken();
  }

  private async load(): Promise<void> {
    const mine = sql`pawl_idempotency.command where actor = ${this.request.actor} and key = ${this.request.key}`;
    const select = sql<KeyRow & { expired: boolean }>`
      select fingerprint, steps, answer, expires_at <= now() as expired from ${mine}`;
    const [row] = await rowsOf(select, this.log.db);
    if (row?.expired) await rowsOf(sql`delete from ${mine} and expires_at <= now()`, this.log.db);
    this.row = row?.expired ? undefined : row;
  }

  private async requireSameRequest(): Promise<void> {
    if (this.row && this.row.fingerprint !== (await this.request.fingerprint())) throw new KeyReused();
  }
}

async function rowsOf<Row>(statement: RawBuilder<Row>, db: Kysely<LogTables>): Promise<Row[]> {
  try {
    return (await statement.execute(db)).rows;
  } catch (cause) {
    throw new KeysUnavailable("Can't use the table of idempotency keys", { cause });
  }
}
