import { isIPv4 } from 'node:net';
import { LIMITS } from '@pawl/api';
import { deviceIdFault } from '@pawl/protocol';
import { quote } from '@pawl/text';
import { damage, refuseFaults } from './faults.ts';
import { dataRows, findLayout, headerKey, isSureHeader, type Layout } from './layout.ts';
import { possibleTables, type Row } from './rows.ts';

/** These may be true ids: digits in threes between points or spaces, and the wide characters of East Asian keyboards. */
const GROUPED = /^[1-9]\d{0,2}([. ]\d{3})+$/;
const FULL_WIDTH = /[\uFF01-\uFF5E]/;
const TOTAL = /^(grand )?(totals?|sum)(:|\s|$)|^\(?\d+ (rows?|records?|devices?)\b/i;

export interface ListOptions {
  hardware: string;
  branch: string;
  column?: string;
}

export interface DeviceList {
  deviceids: string[];
  /** What was passed over or looks odd, for the user to see. */
  remarks: string[];
}

/** Reads a list or CSV of device ids. Any row in doubt fails the whole file, with its number. */
export function parseDeviceList(text: string, options: ListOptions): DeviceList {
  if (/^\s*[[{<]/.test(text) && /[\]}>]\s*$/.test(text) && /["<]/.test(text)) {
    throw new Error('The file looks like JSON or XML. Give one device id on each line, or a CSV.');
  }
  const layout = findLayout(possibleTables(text), options.column);
  const { column } = layout;
  const rows = dataRows(layout);

  const faults = [
    ...(options.column === undefined ? strayIds(layout) : []),
    ...rows.flatMap((row, index) => faultsOf(row, index, rows, layout, options)),
  ];
  refuseFaults(faults);

  const deviceids = [...new Set(rows.map(({ cells }) => cells[column] ?? ''))];
  if (deviceids.length === 0) throw new Error('The file holds no device ids.');
  if (deviceids.length > LIMITS.devicesPerImport) {
    throw new Error(
      `The file holds ${deviceids.length} devices, and one import takes ${LIMITS.devicesPerImport}. Split it.`,
    );
  }
  return { deviceids, remarks: [...remarksOn(layout, deviceids), ...doubtsAbout(deviceids)] };
}

function faultsOf(row: Row, index: number, rows: Row[], layout: Layout, options: ListOptions): string[] {
  const id = row.cells[layout.column] ?? '';
  const fault =
    damage(id, row) ??
    idFault(id) ??
    misfit(row, layout, options) ??
    (options.column === undefined
      ? (prose(id, index, rows, layout) ?? contradiction(row, layout, options))
      : undefined);
  return fault ? [`Row ${row.number}: ${fault}.`] : [];
}

function idFault(id: string): string | undefined {
  const fault = /\p{Cf}/u.test(id) ? 'holds an invisible character' : deviceIdFault(id);
  return fault && `the id ${quote(id)} ${fault}`;
}

function misfit({ cells }: Row, { header }: Layout, { column }: ListOptions): string | undefined {
  if (header) {
    return cells.length > header.cells.length
      ? 'it has more cells than the header. Quote a cell that holds a delimiter'
      : undefined;
  }
  return cells.length > 1 && column === undefined
    ? 'it has several cells, and no header names the ids. Head their column "deviceid", or use --column'
    : undefined;
}

/** A title or a footer would otherwise pass as an id, since an id may hold spaces. */
function prose(id: string, index: number, rows: Row[], { header, column }: Layout): string | undefined {
  const [row, previous] = [rows[index], rows[index - 1]];
  const isTitle = index === 0 && !header;
  const isFooter = index === rows.length - 1 && row && previous && row.number > previous.number + 1;
  const neighbour = rows[isTitle ? rows.length - 1 : 0]?.cells[column] ?? '';
  const standsOut = (isTitle || isFooter) && id.includes(' ') && !neighbour.includes(' ');
  if (!standsOut && !TOTAL.test(id)) return undefined;
  return `${quote(id)} looks like a title or a total. Delete the row, or use --column if it is an id`;
}

/** A file that names another hardware or branch than the command was probably meant for another command. */
function contradiction({ cells }: Row, { header }: Layout, options: ListOptions): string | undefined {
  for (const key of ['hardware', 'branch'] as const) {
    const value = cells[header?.cells.findIndex((cell) => headerKey(cell) === key) ?? -1];
    if (value && value !== options[key]) {
      return `its ${key} is ${quote(value)}, not ${options[key]}. Split the file, or use --column to read the ids alone`;
    }
  }
  return undefined;
}

/** One row above the header passes for a title, with a remark. Several that look like ids are not one. */
function strayIds({ above, header }: Layout): string[] {
  const [first, second] = above;
  if (
    !first ||
    !second ||
    !header ||
    !above.every(({ cells }) => cells.length === 1 && /^\S*\d\S*$/.test(cells.join()))
  )
    return [];
  return [
    `Row ${first.number}: it looks like an id, but stands above the header in row ${header.number}. Move or delete it.`,
  ];
}

function remarksOn({ above, header, column }: Layout, [first = '', ...others]: string[]): string[] {
  if (header) {
    const name = header.cells[column] ?? '';
    const titles = above.map(({ number, cells }) => `Row ${number}, ${quote(cells.join())}, was taken for a title.`);
    return header.cells.length > 1 && !isSureHeader(name)
      ? [...titles, `The ids are from the column ${quote(name)}.`]
      : titles;
  }
  const standsOut = !/\d/.test(first) && others.length > 0 && others.every((id) => /\d/.test(id));
  return standsOut
    ? [`The first row, ${quote(first)}, was read as a device id. If it is a header, name it with --column.`]
    : [];
}

export function doubtsAbout(deviceids: string[]): string[] {
  const grouped = deviceids.find((id) => GROUPED.test(id) && !isIPv4(id));
  const wide = deviceids.find((id) => FULL_WIDTH.test(id));
  return [
    grouped &&
      `Ids such as ${quote(grouped)} are taken as written, though a spreadsheet may have grouped their digits.`,
    wide && `Ids such as ${quote(wide)} have full-width characters, and don't match ${quote(wide.normalize('NFKC'))}.`,
  ].filter((doubt) => doubt !== undefined);
}
