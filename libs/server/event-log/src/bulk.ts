import type { EventType, LoggedEvent } from '@pawl/events';
import { sql, type Insertable, type Kysely, type RawBuilder } from 'kysely';

export function ofType<Type extends EventType>(events: LoggedEvent[], ...types: Type[]): LoggedEvent<Type>[] {
  return events.filter(({ type }) => (types as EventType[]).includes(type)) as LoggedEvent<Type>[];
}

/** Rows of a table, as one JSON parameter. That is far cheaper to build and to plan than thousands of placeholders. */
function asRows(schema: string, table: string, rows: object[]): RawBuilder<unknown> {
  return sql`json_populate_recordset(null::${sql.id(schema, table)}, ${JSON.stringify(rows)})`;
}

/** Writes many rows of one schema's tables in one statement. A JSON column takes its value as it is, not as text. */
export class Bulk<Tables> {
  constructor(
    private readonly db: Kysely<Tables>,
    private readonly schema: string,
  ) {}

  /** With a `key`, a row replaces the one that has it. Of several in the list, the last counts. */
  async insert<Table extends keyof Tables & string>(
    table: Table,
    rows: Partial<Record<keyof Insertable<Tables[Table]>, unknown>>[],
    key?: (keyof Tables[Table] & string)[],
  ): Promise<void> {
    if (!rows[0]) return;
    const names = Object.keys(rows[0]);
    const keyOf = (row: Record<string, unknown>): string => String(key?.map((name) => row[name]).join('\n'));
    const distinct = key ? [...new Map(rows.map((row) => [keyOf(row), row])).values()] : rows;
    const replacing = key
      ? sql`on conflict (${columns(key)}) do update set (${columns(names)}) = row(${columns(names, 'excluded')})`
      : sql``;
    await sql`insert into ${sql.id(this.schema, table)} (${columns(names)})
      select ${columns(names)} from ${asRows(this.schema, table, distinct)} ${replacing}`.execute(this.db);
  }

  /** Sets the other columns of the rows that have these keys. */
  async update<Table extends keyof Tables & string>(
    table: Table,
    key: keyof Tables[Table] & string,
    rows: Partial<Record<keyof Tables[Table], unknown>>[],
  ): Promise<void> {
    if (!rows[0]) return;
    const names = Object.keys(rows[0]).filter((name) => name !== key);
    await sql`update ${sql.id(this.schema, table)} stored set (${columns(names)}) = row(${columns(names, 'given')})
      from ${asRows(this.schema, table, rows)} given where ${sql.id('stored', key)} = ${sql.id('given', key)}`.execute(
      this.db,
    );
  }

  /** Deletes the rows that agree with one of these in all of its columns. */
  async delete<Table extends keyof Tables & string>(table: Table, rows: Partial<Tables[Table]>[]): Promise<void> {
    if (!rows[0]) return;
    const names = Object.keys(rows[0]);
    await sql`delete from ${sql.id(this.schema, table)} stored using ${asRows(this.schema, table, rows)} given
      where (${columns(names, 'stored')}) = (${columns(names, 'given')})`.execute(this.db);
  }
}

function columns(names: string[], table?: string): RawBuilder<unknown> {
  return sql.join(names.map((name) => (table ? sql.id(table, name) : sql.id(name))));
}
