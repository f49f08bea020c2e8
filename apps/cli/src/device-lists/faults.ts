import { quote } from '@pawl/text';
import type { Row } from './rows.ts';

const FAULTS_SHOWN = 5;

/** What a spreadsheet makes of an id that it took for a number. Hex ids such as 12E45 are not among these. */
const RUINED = [/^\d+([.,]\d+)?E\+\d+$/i, /^\d[.,]\d+E-?\d+$/i, /^\d{1,3}([,'’\u00A0\u202F]\d{3})+$/, /^\d+[.,]0+$/];
const SPREADSHEET_ERROR = /^#(#+|N\/A|[A-Z/0]+[!?])$/;

export function refuseFaults(faults: string[]): void {
  if (faults.length === 0) return;
  const more = faults.length > FAULTS_SHOWN ? [`${faults.length - FAULTS_SHOWN} more rows have faults.`] : [];
  throw new Error([...faults.slice(0, FAULTS_SHOWN), ...more, 'Nothing was imported.'].join(' '));
}

export function isSpreadsheetDamage(cell: string): boolean {
  return [...RUINED, SPREADSHEET_ERROR].some((pattern) => pattern.test(cell));
}

/** What a spreadsheet, or a person filling a gap, has left in place of an id. */
export function damage(id: string, { cells }: Row): string | undefined {
  // With a decimal comma and no quotes, the number spans two cells.
  const spanning = `${id},${cells[cells.indexOf(id) + 1] ?? ''}`;
  const ruined = /^\d,\d+E\+\d+$/i.test(spanning) ? spanning : RUINED.some((pattern) => pattern.test(id)) && id;
  if (ruined) {
    return (
      `${quote(ruined)} is an id that a spreadsheet has turned into a number. ` +
      'Export it again from its source, with the column formatted as text'
    );
  }
  if (SPREADSHEET_ERROR.test(id)) return `${quote(id)} is a spreadsheet's error, not an id`;
  if (id === '') return 'it has no device id';
  if (/^[\p{P}`]+$/u.test(id)) return `${quote(id)} is only punctuation, not an id`;
  return undefined;
}
