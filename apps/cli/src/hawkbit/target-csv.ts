import { quote } from '@pawl/text';
import { damage, isSpreadsheetDamage } from '../device-lists/faults.ts';
import { dataRows, findLayout, headerKey } from '../device-lists/layout.ts';
import { possibleTables, type Row } from '../device-lists/rows.ts';
import { isBlank, USUAL_TOKEN, type Entry } from './entry.ts';

const ID_HEADERS = ['controllerid', 'controllerids'];
/** `sec_token` is the column in hawkBit's database. */
const TOKEN_HEADERS = ['token', 'securitytoken', 'sectoken', 'targettoken', 'targetsecuritytoken', 'authtoken'];
const VERSION_HEADER = /^(installed|installedds|current|firmware|fw|software|sw)?version$/;

/** What a spreadsheet makes of 1.2.3, 1.2 or 1.5 when it takes them for a date or a number. */
const RUINED_VERSIONS = [/^\d\d\.\d\d\.\d{4}$/, /^\d\d?[-.][A-Z][a-z]{2}(-\d+)?$/, /^\d+,\d+$/, /^[\d.]+E\+\d+$/];

export interface CsvOptions {
  hardware: string;
  column?: string;
}

/** Any cell may be a token that has slipped, so a row is named by its number alone. */
export function readTargetCsv(text: string, options: CsvOptions): { entries: Entry[]; remarks: string[] } {
  const layout = findLayout(possibleTables(text), options.column, ID_HEADERS);
  const { header, above, column } = layout;
  // hawkBit's own bulk upload has no header, and a name in its second column, which must not become a token.
  if (!header) throw new Error('No header names the ids. Begin the file with one, such as: controllerId,token,version');
  const tokens = columnOf(header, 'tokens', (key) => TOKEN_HEADERS.includes(key));
  if (tokens < 0) throw new Error(`Row ${header.number}: no column is headed "token" or "securityToken".`);
  const versions = columnOf(header, 'versions', (key) => VERSION_HEADER.test(key));
  const hardwares = header.cells.findIndex((cell) => headerKey(cell) === 'hardware');

  const stray = above.find(({ cells }) => cells.some((cell) => USUAL_TOKEN.test(cell)));
  if (stray) throw new Error(`Row ${stray.number}: it has a token, but stands above the header. Move or delete it.`);

  const entries = dataRows(layout).map((row) => {
    const [deviceid = '', token = '', version = '', hardware] = [column, tokens, versions, hardwares].map(
      (index) => row.cells[index],
    );
    const entry = { place: `Row ${row.number}`, deviceid, token, version: isBlank(version) ? undefined : version };
    const fault =
      misfit(row, header, entry, options) ??
      damage(deviceid, row) ??
      ruin(entry) ??
      (hardware && hardware !== options.hardware
        ? `its hardware is not ${options.hardware}. Split the file`
        : undefined);
    return { ...entry, fault };
  });
  return { entries, remarks: above.map(({ number }) => `Row ${number} was taken for a title.`) };
}

function columnOf(header: Row, what: string, matches: (key: string) => boolean): number {
  const names = header.cells.filter((cell) => matches(headerKey(cell)));
  if (names.length > 1) throw new Error(`Both ${names.map(quote).join(' and ')} could hold the ${what}. Rename one.`);
  return header.cells.findIndex((cell) => names.includes(cell));
}

function misfit({ cells }: Row, header: Row, entry: Entry, { column }: CsvOptions): string | undefined {
  if (cells.length > header.cells.length)
    return 'it has more cells than the header. Quote a cell that holds a delimiter';
  if (USUAL_TOKEN.test(entry.token) || entry.token === '') return undefined;
  if (USUAL_TOKEN.test(entry.version ?? '')) return 'its version looks like a token. Have its cells slipped?';
  return USUAL_TOKEN.test(entry.deviceid) && column === undefined
    ? "its id looks like a token, and its token doesn't. If they aren't swapped, name the ids with --column"
    : undefined;
}

function ruin({ token, version = '' }: Entry): string | undefined {
  const isVersionRuined = RUINED_VERSIONS.some((pattern) => pattern.test(version)) || version.startsWith('#');
  const ruined = isSpreadsheetDamage(token) ? 'token' : isVersionRuined ? 'version' : undefined;
  return ruined && `a spreadsheet has changed its ${ruined}. Export it again, with the column formatted as text`;
}
