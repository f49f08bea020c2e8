import { quote } from '@pawl/text';
import type { Entry } from './entry.ts';

type Fields = Partial<Record<string, unknown>>;

/** A string, so that the brackets in it are passed over, or any other character but space. */
const PIECE = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\S/g;

/** Reads what `GET /rest/v1/targets` answers: pages or targets, in arrays or one after another. */
export function readTargetJson(text: string): { entries: Entry[]; total: number } {
  const values = documentsIn(text).flat(2).map(fieldsOf);
  if (values.some((value) => 'errorCode' in value || ('error' in value && 'status' in value))) {
    throw new Error('The file holds an error that hawkBit answered with, in place of a page of targets.');
  }
  const targets = values.flatMap((value) => (Array.isArray(value.content) ? value.content.map(fieldsOf) : [value]));
  const total = values.reduce((most, value) => Math.max(most, Number(value.total) || 0), 0);
  return { entries: targets.map(entryOf), total };
}

function entryOf(target: Fields, index: number): Entry {
  const given = {
    controllerId: target.controllerId ?? target.deviceid,
    securityToken: target.securityToken ?? target.token,
    version: fieldsOf(target.installedDS).version ?? target.version,
  };
  const [deviceid = '', token = '', version] = Object.values(given).map((value) =>
    typeof value === 'string' ? value : undefined,
  );
  // As a number, 007 has become 7, and 1.10 has become 1.1.
  const [notText] = Object.entries(given).find(([, value]) => typeof (value ?? '') !== 'string') ?? [];
  return {
    place: `Target ${index + 1}${deviceid && ` (${quote(deviceid)})`}`,
    deviceid,
    token,
    version,
    fault: notText ? `its ${notText} must be text, in quotes` : deviceid ? undefined : 'it has no controllerId',
  };
}

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? value : {};
}

/** A loop of `curl` writes its pages with nothing between them, which no JSON parser takes whole. */
function documentsIn(text: string): unknown[] {
  const documents: unknown[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: piece, index } of text.matchAll(PIECE)) {
    if (piece === '{' || piece === '[') {
      if (depth++ === 0) start = index;
    } else if (depth === 0) {
      if (piece !== ',') throw new Error(`Line ${lineAt(text, index)} has text outside the JSON.`);
    } else if ((piece === '}' || piece === ']') && --depth === 0) documents.push(parse(text, start, index + 1));
  }
  if (depth > 0) throw new Error(`The JSON that begins in line ${lineAt(text, start)} never ends. Was it cut short?`);
  return documents;
}

function parse(text: string, start: number, end: number): unknown {
  let position: string | undefined;
  try {
    return JSON.parse(text.slice(start, end));
  } catch (error) {
    // The parser's own message quotes the text around the fault, which may be a token.
    position = /at position (\d+)/.exec((error as Error).message)?.[1];
  }
  const line = lineAt(text, start + Number(position ?? 0));
  throw new Error(`The JSON ${position ? 'in' : 'that begins in'} line ${line} is not valid.`);
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}
