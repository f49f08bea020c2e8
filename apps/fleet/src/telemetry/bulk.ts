import { sql, type Kysely, type RawBuilder } from 'kysely';
import type { FleetTables } from '../fleet.schema.ts';

// Rows travel as one JSON parameter, which is far cheaper to build and to plan than thousands of placeholders.

type Db = Kysely<FleetTables>;
type Table = keyof FleetTables;

/** A stored row, and its place in the table. That holds while its shard is locked, and saves a second look-up. */
export interface Found<Row> {
  row: Row;
  place: string;
}

/** A row to write, over the one at `place` if there is one. */
export interface Write {
  row: object;
  place: string | undefined;
}

/** The `wanted` columns of each key's row, in the order of the keys. */
export async function findRows<Row>(
  db: Db,
  table: Table,
  keys: object[],
  wanted: RawBuilder<unknown> = sql`*`,
): Promise<(Found<Row> | undefined)[]> {
  if (!keys[0]) return [];
  const key = Object.keys(keys[0]);
  const lists = key.map((name) => keys.map((one) => one[name as keyof object]));
  const typed = lists.map((list) => (typeof list[0] === 'number' ? sql`${list}::bigint[]` : sql`${list}::text[]`));
  // The lateral limit holds the planner to one look-up for each key, even before it has statistics.
  const { rows } = await sql<Row & { number: number; place: string }>`
    select number, found.* from unnest(${sql.join(typed)}) with ordinality as wanted(${columns(key)}, number), lateral (
      select ctid as place, ${wanted} from ${sql.id('pawl_fleet', table)} stored
      where (${columns(key, 'stored')}) = (${columns(key, 'wanted')}) limit 1
    ) found`.execute(db);
  const found = new Array<Found<Row> | undefined>(keys.length);
  for (const { number, place, ...row } of rows) found[number - 1] = { row: row as Row, place };
  return found;
}

/** The caller has locked the rows' shards, and has looked for each with `findRows`. */
export async function writeRows(db: Db, table: Table, writes: Write[]): Promise<void> {
  if (!writes[0]) return;
  const [target, all] = [sql.id('pawl_fleet', table), Object.keys(writes[0].row)];
  const { added, changed } = Object.groupBy(writes, ({ place }) => (place ? 'changed' : 'added'));
  const rowsOf = (some: Write[]): RawBuilder<unknown> =>
    asRows(
      table,
      some.map(({ row }) => row),
    );
  if (added)
    await sql`insert into ${target} (${columns(all)}) select ${columns(all)} from ${rowsOf(added)}`.execute(db);
  if (!changed) return;
  await sql`
    update ${target} stored set (${columns(all)}) = row(${columns(all, 'fresh')})
    from ${rowsOf(changed)} with ordinality as fresh
    where stored.ctid = (${changed.map(({ place }) => place)}::tid[])[fresh.ordinality]`.execute(db);
}

export async function upsert(
  db: Db,
  table: Table,
  key: string[],
  rows: object[],
  merged?: RawBuilder<unknown>,
): Promise<void> {
  if (!rows[0]) return;
  const all = Object.keys(rows[0]);
  const rest = all.filter((name) => !key.includes(name));
  await sql`
    insert into ${sql.id('pawl_fleet', table)} as stored (${columns(all)}) select ${columns(all)} from ${asRows(table, rows)}
    on conflict (${columns(key)}) do update set (${columns(rest)}) = row(${merged ?? columns(rest, 'excluded')})`.execute(
    db,
  );
}

export async function addCounts(
  db: Db,
  table: 'version_count' | 'stage_count' | 'slice_count',
  key: string[],
  changes: { devices: number }[],
): Promise<void> {
  await upsert(db, table, key, changes, sql`stored.devices + excluded.devices`);
  const fallen = changes.filter(({ devices }) => devices < 0);
  if (fallen.length === 0) return;
  await sql`
    delete from ${sql.id('pawl_fleet', table)}
    where devices = 0 and (${columns(key)}) in (select ${columns(key)} from ${asRows(table, fallen)})`.execute(db);
}

function asRows(table: Table, rows: object[]): RawBuilder<unknown> {
  return sql`jsonb_populate_recordset(null::${sql.id('pawl_fleet', table)}, ${JSON.stringify(rows)})`;
}

function columns(names: string[], table?: string): RawBuilder<unknown> {
  return sql.join(names.map((name) => (table ? sql.id(table, name) : sql.id(name))));
}
