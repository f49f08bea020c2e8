import { ChevronRight, ChevronsLeft } from 'lucide-react';
import type { Key, ReactNode } from 'react';

export interface Column<Row> {
  name: string;
  cell: (row: Row) => ReactNode;
  /** On a phone `lead` gets a line of its own. `actions` keeps to the right, under no heading. */
  kind?: 'lead' | 'actions';
}

interface TableProps<Row> {
  rows: Row[];
  keyOf: (row: Row) => Key;
  columns: Column<Row>[];
}

/** At phone width each row becomes a card, and its cells carry their column's name. */
export function Table<Row>({ rows, keyOf, columns }: TableProps<Row>): ReactNode {
  return (
    <table>
      <thead>
        <tr>
          {columns.map(({ name, kind }) => (
            <th key={name} scope="col" className={kind}>
              <span className={kind === 'actions' ? 'unseen' : undefined}>{name}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(({ name, kind, cell }) => (
              <td key={name} className={kind} data-name={name}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface PagedProps<Row> extends TableProps<Row> {
  /** Ask the server for one row more than this: it tells that there is a next page. */
  size: number;
  cursor: string | undefined;
  cursorAfter: (last: Row) => string;
  onTurn: (cursor: string | undefined) => void;
  empty: ReactNode;
}

export function PagedTable<Row>({ size, cursor, cursorAfter, onTurn, empty, ...table }: PagedProps<Row>): ReactNode {
  const last = table.rows.length > size ? table.rows[size - 1] : undefined;
  // These stay focusable at either end, so that the keyboard doesn't lose its place.
  return (
    <>
      {table.rows.length > 0 ? <Table {...table} rows={table.rows.slice(0, size)} /> : empty}
      {(cursor !== undefined || last !== undefined) && (
        <div className="pager">
          <button className="button plain" aria-disabled={!cursor} onClick={() => cursor && onTurn(undefined)}>
            <ChevronsLeft /> First page
          </button>
          <button className="button plain" aria-disabled={!last} onClick={() => last && onTurn(cursorAfter(last))}>
            Next page <ChevronRight />
          </button>
        </div>
      )}
    </>
  );
}
