import { hawkbitTarget, LIMITS } from '@pawl/api';
import type { z } from 'zod';
import { doubtsAbout } from '../device-lists/device-list.ts';
import { refuseFaults } from '../device-lists/faults.ts';
import { isBlank, USUAL_TOKEN, type Entry } from './entry.ts';
import { readTargetCsv, type CsvOptions } from './target-csv.ts';
import { readTargetJson } from './target-json.ts';

export type Target = z.infer<typeof hawkbitTarget>;

export interface TargetOptions extends CsvOptions {
  /** The version of the targets that have none in the file. */
  installed?: string;
  partial?: boolean;
}

/** Hidden by a person, or by the tool that showed it. */
const MASKED = /^(.)\1{2,}$|\*{3}|\.{3}|^[<[]?(redacted|hidden|masked)[>\]]?$/i;

/** Its start, or a key of hawkBit's in JSON that has something above it. */
const JSON_LIKE = /^\s*(\{|\[\s*[[\]{"])|[{,\s]"controllerId"\s*:/;

/** Reads hawkBit's targets from JSON or CSV. Any in doubt fails the whole file. No message holds a token. */
export function parseTargetList(text: string, options: TargetOptions): { targets: Target[]; remarks: string[] } {
  const { entries, total = 0, remarks = [] } = read(text, options);
  if (entries.length === 0) throw new Error('The file holds no targets.');
  if (entries.every(({ token, fault }) => !fault && isBlank(token))) {
    throw new Error(
      'No target has a token. hawkBit leaves them out unless its user has the permission READ_TARGET_SECURITY_TOKEN.',
    );
  }

  const firsts = new Map(entries.toReversed().map((entry) => [entry.deviceid, entry]));
  refuseFaults(
    entries.flatMap((entry) => {
      const fault = entry.fault ?? faultOf(entry) ?? conflict(entry, firsts.get(entry.deviceid) ?? entry);
      return fault ? [`${entry.place}: ${fault}${fault.endsWith('?') ? '' : '.'}`] : [];
    }),
  );

  const unique = entries.filter((entry) => firsts.get(entry.deviceid) === entry);
  if (unique.length > LIMITS.devicesPerImport) {
    throw new Error(
      `The file holds ${unique.length} targets, and one import takes ${LIMITS.devicesPerImport}. Split it.`,
    );
  }
  if (unique.length < total && !options.partial) {
    throw new Error(
      `hawkBit counted ${total} targets, and the file holds ${unique.length}. ` +
        'Add the missing pages, or import only these with --partial.',
    );
  }
  return {
    targets: unique.map(({ deviceid, token, version = options.installed }) => ({ deviceid, token, version })),
    remarks: [...remarks, ...doubtsAbout(unique.map(({ deviceid }) => deviceid)), ...doubtsAboutTokens(unique)],
  };
}

function read(text: string, options: CsvOptions): { entries: Entry[]; total?: number; remarks?: string[] } {
  if (text.trim() === '') return { entries: [] };
  if (/^\s*</.test(text)) throw new Error("The file looks like HTML or XML. Give hawkBit's JSON, or a CSV.");
  if (/^HTTP\/\d/.test(text)) throw new Error('The file begins with HTTP headers. Run curl without -i.');
  return JSON_LIKE.test(text) ? readTargetJson(text) : readTargetCsv(text, options);
}

function faultOf({ deviceid, token, version }: Entry): string | undefined {
  if (isBlank(token)) return 'it has no token';
  if (MASKED.test(token)) return 'its token is masked';
  if (/\p{Cf}/u.test(deviceid)) return 'its id holds an invisible character';
  const [issue] = hawkbitTarget.safeParse({ deviceid, token, version }).error?.issues ?? [];
  return issue && `its ${String(issue.path[0]).replace('deviceid', 'id')} ${issue.message}`;
}

/** Pages overlap when a device registers between two of them, so a plain repeat is no fault. */
function conflict(entry: Entry, first: Entry): string | undefined {
  const field = (['token', 'version'] as const).find((key) => entry[key] !== first[key]);
  return (
    field && `it has the id of ${first.place.replace(/^./, (letter) => letter.toLowerCase())}, with another ${field}`
  );
}

function doubtsAboutTokens(entries: Entry[]): string[] {
  const odd = entries.filter(({ token }) => !USUAL_TOKEN.test(token));
  const lasts = new Map(entries.map((entry) => [entry.token, entry]));
  const sharing = entries.find((entry) => lasts.get(entry.token) !== entry);
  return [
    odd[0] && odd.length < entries.length
      ? `${odd[0].place}: its token is not 32 letters and digits, as others are. Check that it is whole.`
      : undefined,
    sharing && `${sharing.place} shares its token with another target, so each can pass for the other.`,
  ].filter((doubt) => doubt !== undefined);
}
