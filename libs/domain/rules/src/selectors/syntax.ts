import { labelKeyFault, labelValueFault, versionFault } from '@pawl/protocol';
import { quote } from '@pawl/text';
import { VERSION_KEY, type Selector, type Term } from './selector.ts';

export const MAX_SELECTOR_LENGTH = 2000;

const TOKEN = /==|!=|[=!(),]|[^\s=!(),]+/g;
const WORD = /^[^=!(),]/;

/** Its message completes a sentence about the selector. */
export class SelectorError extends Error {}

/** Reads a selector as Kubernetes spells it, such as `region=eu,rev in (b,c),!lab`. */
export function parseSelector(text: string): Selector {
  if (text.length > MAX_SELECTOR_LENGTH) throw new SelectorError(`must be at most ${MAX_SELECTOR_LENGTH} characters`);
  const reader = new Reader(text);
  if (reader.isAtEnd) return [];
  const terms = [readTerm(reader)];
  while (reader.takes(',')) terms.push(readTerm(reader));
  if (!reader.takes('')) throw reader.expected('a "," or the end');
  return terms;
}

/** For text that was checked when it was given. Undefined stands for everyone. */
export function selectorOf(text: string | null | undefined): Selector | undefined {
  const selector = text ? parseSelector(text) : [];
  return selector.length > 0 ? selector : undefined;
}

export function formatSelector(selector: Selector = []): string {
  return selector.map(formatTerm).join(',');
}

/** The term that matches one value. */
export function termFor(key: string, value: string): string {
  return formatTerm({ key, mayBeAbsent: false, isAllBut: false, values: [value] });
}

export function formatTerm({ key, mayBeAbsent, isAllBut, values }: Term): string {
  if (values.length === 0) return mayBeAbsent ? `!${key}` : key;
  // A version may hold the signs of this syntax.
  const written = values.map((value) => value.replace(/[=!(),%]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`));
  if (written.length === 1) return `${key}${isAllBut ? '!=' : '='}${written.join()}`;
  return `${key} ${isAllBut ? 'notin' : 'in'} (${written.join()})`;
}

function readTerm(reader: Reader): Term {
  if (reader.takes('!')) return { key: readKey(reader), mayBeAbsent: true, isAllBut: false, values: [] };
  const key = readKey(reader);
  const operator = ['=', '==', '!=', 'in', 'notin'].find((one) => reader.takes(one));
  if (!operator) {
    if (reader.isAtEnd || reader.next === ',') return { key, mayBeAbsent: false, isAllBut: true, values: [] };
    throw reader.expected('one of =, !=, in and notin');
  }
  const isNegative = operator === '!=' || operator === 'notin';
  const values = operator.endsWith('in') ? readList(reader, key) : [readValue(reader, key)];
  return { key, mayBeAbsent: isNegative, isAllBut: isNegative, values };
}

function readKey(reader: Reader): string {
  if (!WORD.test(reader.next)) throw reader.expected("a label's key");
  const fault = reader.next !== VERSION_KEY && labelKeyFault(reader.next);
  if (fault) throw reader.wrong(`a key ${fault}`);
  return reader.take();
}

function readList(reader: Reader, key: string): string[] {
  if (!reader.takes('(')) throw reader.expected('a "("');
  if (reader.next === ')') throw reader.expected('a value');
  const values = new Set([readValue(reader, key)]);
  while (reader.takes(',')) values.add(readValue(reader, key));
  if (!reader.takes(')')) throw reader.expected('a "," or a ")"');
  return [...values];
}

function readValue(reader: Reader, key: string): string {
  if (!WORD.test(reader.next)) return '';
  const isVersion = key === VERSION_KEY;
  const value = isVersion
    ? reader.next.replace(/%([2-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    : reader.next;
  const fault = isVersion ? versionFault(value) : labelValueFault(value);
  if (fault) throw reader.wrong(`a value ${fault}`);
  reader.take();
  return value;
}

class Reader {
  private readonly tokens: RegExpExecArray[];

  constructor(private readonly text: string) {
    this.tokens = [...text.matchAll(TOKEN)];
  }

  /** Empty at the end. */
  get next(): string {
    return this.tokens[0]?.[0] ?? '';
  }

  get isAtEnd(): boolean {
    return this.next === '';
  }

  take(): string {
    return this.tokens.shift()?.[0] ?? '';
  }

  takes(token: string): boolean {
    return this.next === token && this.take() === token;
  }

  expected(what: string): SelectorError {
    return new SelectorError(
      `needs ${what} at character ${this.place}, where it ${this.isAtEnd ? 'ends' : `has ${quote(this.next)}`}`,
    );
  }

  wrong(rule: string): SelectorError {
    return new SelectorError(`has ${quote(this.next)} at character ${this.place}, and ${rule}`);
  }

  private get place(): number {
    return (this.tokens[0]?.index ?? this.text.length) + 1;
  }
}
