import type { LoggedEvent } from '@pawl/events';
import { sql, type Kysely } from 'kysely';
import { lockingTransaction, migrate, type Migrations } from './database.ts';
import type { EventLog } from './event-log.ts';
import { LogReader } from './log-reader.ts';

const BATCH = 500;

/** One service's tables. They hold nothing but what the log says: drop the schema, and the next start rebuilds it. */
export interface ProjectionSpec<Tables> {
  schema: string;
  migrations: Migrations;
  apply(db: Kysely<Tables>, event: LoggedEvent): Promise<unknown>;
}

/**
 * Keeps a service's tables at the head of the log. Rows and position change in one transaction, under a
 * lock on the position, so each event counts once however many replicas run and wherever they die.
 */
export class Projection<Tables> {
  private reached = 0;

  private constructor(
    private readonly log: EventLog,
    private readonly spec: ProjectionSpec<Tables>,
  ) {}

  static async open<Tables>(log: EventLog, spec: ProjectionSpec<Tables>): Promise<Projection<Tables>> {
    const table = sql.id(spec.schema, 'projected');
    const up = async (db: Kysely<unknown>): Promise<void> => {
      await sql`create table ${table} (position bigint not null); insert into ${table} values (0)`.execute(db);
    };
    await migrate(log.db, spec.schema, { '000-position': { up }, ...spec.migrations });
    const projection = new Projection(log, spec);
    await projection.catchUp();
    return projection;
  }

  /** The tables, with every write acknowledged so far by any service. It does not wait for the bus. */
  async current(): Promise<Kysely<Tables>> {
    await this.catchUp();
    return this.tablesOn(this.log.db);
  }

  /** For an event handler. A burst of events costs one batch, since the first of them brings in the rest. */
  async reach({ position }: LoggedEvent): Promise<void> {
    if (position > this.reached) await this.catchUp();
  }

  private async catchUp(): Promise<void> {
    const head = await this.log.head();
    let position = await this.position(this.log);
    while (position < head.position) position = await this.applyBatch();
    this.reached = position;
  }

  private applyBatch(): Promise<number> {
    return lockingTransaction(this.log.db, async (transaction) => {
      const log = new LogReader(transaction);
      const tables = this.tablesOn(transaction);
      let position = await this.position(log, sql`for update`);
      for (const event of await log.after(position, BATCH)) {
        await this.spec.apply(tables, event);
        position = event.position;
      }
      await sql`update ${sql.id(this.spec.schema, 'projected')} set position = ${position}`.execute(transaction);
      return position;
    });
  }

  private async position(log: LogReader, lock = sql``): Promise<number> {
    const query = sql<{ position: number }>`select position from ${sql.id(this.spec.schema, 'projected')} ${lock}`;
    const [row] = (await query.execute(log.db)).rows;
    if (!row)
      throw new Error(`The schema "${this.spec.schema}" has lost its position. Drop it and restart to rebuild it.`);
    return row.position;
  }

  private tablesOn(db: LogReader['db']): Kysely<Tables> {
    return db.withSchema(this.spec.schema) as unknown as Kysely<Tables>;
  }
}
