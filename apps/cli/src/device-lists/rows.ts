import { parse } from 'csv-parse/sync';

const DELIMITERS = [',', ';', '\t', '|'];
/** Space of any kind, and the invisible marks that come along with pasted text. */
const PADDING = /^[\s\u200B-\u200F\u2060]+|[\s\u200B-\u200F\u2060]+$/gu;

export interface Row {
  /** The line that it ends on, counting from 1. */
  number: number;
  /** Trimmed, and without the empty ones at the end. Never empty itself. */
  cells: string[];
}

/** The file's rows under each delimiter that it could have. Only the header can tell which is meant. */
export function possibleTables(text: string): Row[][] {
  // Excel reads, and some tools write, a first line that names the delimiter.
  const [declaration = '', declared] = /^"?sep=(.)"?$/im.exec(text.slice(0, 9).split('\n', 1).join()) ?? [];
  const present = DELIMITERS.filter((delimiter) => text.includes(delimiter));
  const delimiters = declared ? [declared] : present.length > 0 ? present : [','];

  const attempts = delimiters.map((delimiter) => split(text.slice(declaration.length), delimiter));
  const tables = attempts.filter((attempt) => Array.isArray(attempt));
  if (tables.length === 0) throw new Error(`The file is not valid CSV: ${(attempts[0] as Error).message}.`);
  return tables;
}

function split(text: string, delimiter: string): Row[] | Error {
  const rows: Row[] = [];
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record: (record: string[], { lines }) => {
        // A quote that was left open has swallowed the rows up to the next one.
        if (record.some((cell) => cell.includes('\n') && cell.includes('"'))) {
          throw new Error(`a quote that was opened before row ${lines} isn't closed`);
        }
        const cells = record.map(clean);
        cells.length = cells.findLastIndex(Boolean) + 1;
        if (cells.length > 0) rows.push({ number: lines, cells });
        return null;
      },
    });
  } catch (error) {
    return error as Error;
  }
  return rows;
}

/** `="007"` and `'007` are how people keep a spreadsheet from eating zeros. */
function clean(cell: string): string {
  return cell
    .replace(PADDING, '')
    .replace(/^=?"([^"]*)"$/, '$1')
    .replace(/^'(\d+)$/, '$1');
}
