import { LOG_START, type EventType, type LoggedEvent, type Mark } from '@pawl/events';
import type { Kysely, SelectQueryBuilder } from 'kysely';
import { fromRow, type LogTables } from './log.schema.ts';

/** A stream, or all events of one type. Its version is the position of its newest event, or 0. */
export type Selection = readonly [column: 'stream' | 'type', value: string];

/** Reads the log, through a pool or inside a transaction. */
export class LogReader {
  constructor(readonly db: Kysely<LogTables>) {}

  async head(): Promise<Mark> {
    const newest = this.events().select(['position', 'hash']).orderBy('position', 'desc').limit(1);
    return (await newest.executeTakeFirst()) ?? LOG_START;
  }

  /** Whether a copy that ends at `mark` is a copy of this log. */
  async contains({ position, hash }: Mark): Promise<boolean> {
    if (position === 0) return true;
    const row = await this.events().select('hash').where('position', '=', position).executeTakeFirst();
    return row?.hash === hash;
  }

  async after(position: number, limit: number): Promise<LoggedEvent[]> {
    const rows = await this.events()
      .selectAll()
      .where('position', '>', position)
      .orderBy('position')
      .limit(limit)
      .execute();
    return rows.map(fromRow);
  }

  async stream(name: string): Promise<LoggedEvent[]> {
    return (await this.events().selectAll().where('stream', '=', name).orderBy('position').execute()).map(fromRow);
  }

  async newest<Type extends EventType>(type: Type): Promise<LoggedEvent<Type> | undefined> {
    const row = await this.newestOf(['type', type]).selectAll().executeTakeFirst();
    return row && (fromRow(row) as LoggedEvent<Type>);
  }

  async versionOf(selection: Selection): Promise<number> {
    return (await this.newestOf(selection).select('position').executeTakeFirst())?.position ?? 0;
  }

  private newestOf([column, value]: Selection): SelectQueryBuilder<LogTables, 'pawl_log.event', object> {
    return this.events().where(column, '=', value).orderBy('position', 'desc').limit(1);
  }

  private events(): SelectQueryBuilder<LogTables, 'pawl_log.event', object> {
    return this.db.selectFrom('pawl_log.event');
  }
}
