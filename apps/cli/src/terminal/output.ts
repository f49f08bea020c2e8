import { printable } from '@pawl/text';
import Table from 'cli-table3';

/** Each column's heading, and how to get its cell from a row. */
export type Columns<Row> = Record<string, (row: Row) => string | number>;

const BORDERS = ['top', 'top-mid', 'top-left', 'top-right', 'bottom', 'bottom-mid', 'bottom-left', 'bottom-right'];
const RULES = ['left', 'left-mid', 'mid', 'mid-mid', 'right', 'right-mid', 'middle'];
const PLAIN = {
  chars: Object.fromEntries([...BORDERS, ...RULES].map((part) => [part, ''])),
  style: { head: [], border: [], 'padding-left': 0, 'padding-right': 2 },
};
/** The table library slows down quadratically, so a long list is a run of tables. */
const ROWS_PER_TABLE = 500;

let isJson = !process.stdout.isTTY;
const warned = new Set<string>();

export function preferJson(): void {
  isJson = true;
}

export function isForPeople(): boolean {
  return !isJson;
}

/** A command's result, on standard output. */
export function print<Row extends object>(result: Row | Row[], columns: Columns<Row>): void {
  if (isJson) return printJson(result);
  const rows = Array.isArray(result) ? result : [result];
  if (rows.length === 0) say('Nothing to list.');
  for (let start = 0; start < rows.length; start += ROWS_PER_TABLE) {
    const table = new Table({ ...PLAIN, head: Object.keys(columns) });
    for (const row of rows.slice(start, start + ROWS_PER_TABLE)) {
      table.push(Object.values(columns).map((cell) => printable(String(cell(row)))));
    }
    console.log(table.toString().replace(/ +$/gm, ''));
  }
}

/** A result that a person reads better in sentences, one on each line. */
export function report(result: object, ...sentences: string[]): void {
  if (isJson) printJson(result);
  else console.log(sentences.map(printable).join('\n'));
}

/** A remark beside the result, on standard error. */
export function say(message: string): void {
  console.error(printable(message));
}

/** The command works, but perhaps not as was meant. Each is said once, however many pages or polls repeat it. */
export function warn(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  // A progress bar may stand on this line. It is drawn again below.
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  say(`Warning: ${message}`);
}

/** A hint at the next step, for a person at a terminal. */
export function suggest(command: string): void {
  if (!isJson) say(`Next: ${process.env.npm_command === 'exec' ? 'npx ' : ''}pawl ${command}`);
}

export function isoTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

export function printJson(result: object): void {
  console.log(JSON.stringify(withIsoTimes(result), null, 2).split('\n').map(printable).join('\n'));
}

const TIME_FIELDS = [
  'created_at',
  'last_seen',
  'heard_at',
  'at',
  'expires_at',
  'accepted_until',
  'pruned_at',
  'retry_at',
];

function withIsoTimes(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withIsoTimes);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, field]: [string, unknown]) => {
      if (TIME_FIELDS.includes(key) && typeof field === 'number') return [key, isoTime(field)];
      // A hardware's attrs are the user's, and an event's data must stay as it was hashed.
      return [key, key === 'attrs' || key === 'data' ? field : withIsoTimes(field)];
    }),
  );
}
