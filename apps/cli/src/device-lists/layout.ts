import { quote } from '@pawl/text';
import type { Row } from './rows.ts';

/** Header names, the surest first. */
const ID_HEADERS = [
  ['deviceid', 'deviceids', 'deviceidentifier'],
  ['device', 'devices', 'id', 'ids', 'serial', 'serials', 'serialno', 'serialnumber', 'serialnumbers'],
];
const HEADER_WITHIN_ROWS = 20;
const COMMENT = /^#(\s|$)/;

export interface Layout {
  above: Row[];
  header: Row | undefined;
  body: Row[];
  column: number;
}

/** Finds the delimiter, the header and the column of ids. `surest` are header names to try before the usual ones. */
export function findLayout(tables: Row[][], column: string | undefined, surest: string[] = []): Layout {
  if (column !== undefined && /^[1-9]\d*$/.test(column)) return withoutHeader(tables, Number(column) - 1);

  for (const names of column === undefined ? [surest, ...ID_HEADERS] : [[headerKey(column)]]) {
    const layouts = tables.flatMap((rows) => withHeader(rows, names));
    // A title may hold a header's word, but the header itself has the most cells.
    const [widest] = layouts.sort((a, b) => width(b.header) - width(a.header) || splitRows(b.body) - splitRows(a.body));
    if (!widest) continue;
    const rivals = widest.header?.cells.filter((cell) => names.includes(headerKey(cell))) ?? [];
    if (rivals.length === 1) return widest;
    throw new Error(`Both ${rivals.map(quote).join(' and ')} could hold the device ids. Choose one with --column.`);
  }
  if (column !== undefined) throw new Error(`No column is headed ${quote(column)}.`);
  return withoutHeader(tables, 0);
}

/** The body without its comments, and without the header that two joined exports repeat. */
export function dataRows({ header, body, column }: Layout): Row[] {
  return body.filter(
    ({ cells }) =>
      !(COMMENT.test(cells[0] ?? '') && (column === 0 || !cells[column])) &&
      !(header && cells[column] === header.cells[column]),
  );
}

export function isSureHeader(cell: string): boolean {
  return ID_HEADERS[0]?.includes(headerKey(cell)) ?? false;
}

/** "Device ID", "device_id" and "DEVICEID" are the same header. */
export function headerKey(cell: string): string {
  return cell.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function withHeader(rows: Row[], names: string[]): Layout[] {
  return rows.slice(0, HEADER_WITHIN_ROWS).flatMap((header, index) => {
    const column = header.cells.findIndex((cell) => names.includes(headerKey(cell)));
    // Of two such rows in a row, the first is a title.
    const isTitle = width(header) === 1 && rows[index + 1]?.cells.some((cell) => names.includes(headerKey(cell)));
    return column < 0 || isTitle ? [] : [{ above: rows.slice(0, index), header, body: rows.slice(index + 1), column }];
  });
}

function withoutHeader(tables: Row[][], column: number): Layout {
  const [body = []] = tables.toSorted((a, b) => splitRows(b) - splitRows(a));
  return { above: [], header: undefined, body, column };
}

function width(row: Row | undefined): number {
  return row?.cells.length ?? 0;
}

function splitRows(rows: Row[]): number {
  return rows.filter((row) => width(row) > 1).length;
}
