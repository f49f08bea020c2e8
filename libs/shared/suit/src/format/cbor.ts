// Strict CBOR, and readers that give a decoded value its type or refuse it. `what` names the value in the refusal.
import { describeError, printable } from '@pawl/text';
import { decode, Tagged, Tokenizer, Type, type Token } from 'cborg';
import { LIMITS, requireAtMost } from '../limits.ts';
import { malformed, SuitError } from '../suit-error.ts';
import { TAGS } from './labels.ts';

export { Tagged };

/** Only shortest forms pass, so encoding a byte string again gives the very bytes that were signed. */
const STRICT = {
  strict: true,
  strictUtf8: true,
  allowIndefinite: false,
  allowUndefined: false,
  allowBigInt: true,
  rejectDuplicateMapKeys: true,
  useMaps: true,
  tags: Tagged.preserve(...Object.values(TAGS)),
};

/** Decodes the one item that a byte string holds. */
export function unwrap(value: unknown, what: string): unknown {
  // A plain view, since slices of a Buffer would share memory that its owner can still change.
  const { buffer, byteOffset, length } = asBytes(value, what);
  const bytes = new Uint8Array(buffer, byteOffset, length);
  try {
    screen(bytes);
    return decode(bytes, STRICT);
  } catch (error) {
    if (error instanceof SuitError) throw error;
    const cause = describeError(error).replace('CBOR decode error: ', '').slice(0, 100);
    throw malformed(`${what} is not strict CBOR (${printable(cause)})`);
  }
}

/** The decoder recurses, and can't tell 1.0 from 1, so a flat pass over the tokens comes first. */
function screen(bytes: Uint8Array): void {
  const tokens = new Tokenizer(bytes, STRICT);
  const itemsLeft = [1];
  for (let items = 1; itemsLeft.length > 0; items++) {
    requireAtMost(LIMITS.cborItems, items, 'items in one CBOR document');
    const token = tokens.next();
    if (token.type === Type.float) throw new Error('SUIT has no floats');
    itemsLeft.push((itemsLeft.pop() ?? 0) - 1, childrenOf(token));
    while (itemsLeft.at(-1) === 0) itemsLeft.pop();
    requireAtMost(LIMITS.cborDepth, itemsLeft.length - 1, 'levels of CBOR');
  }
  if (!tokens.done()) throw new Error('bytes follow its end');
}

function childrenOf({ type, value }: Token): number {
  if (type === Type.array) return Number(value);
  if (type === Type.map) return 2 * Number(value);
  return type === Type.tag ? 1 : 0;
}

export function asBytes(value: unknown, what: string): Uint8Array {
  if (value instanceof Uint8Array) return value;
  throw expected('a byte string', value, what);
}

export function asText(value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw expected('text', value, what);
}

export function asBoolean(value: unknown, what: string): boolean {
  if (typeof value === 'boolean') return value;
  throw expected('true or false', value, what);
}

export function asInteger(value: unknown, what: string): number {
  if (typeof value === 'number') return value;
  throw expected('an integer of at most 53 bits', value, what);
}

export function asCount(value: unknown, what: string): number {
  if (typeof value === 'number' && value >= 0) return value;
  throw expected('an unsigned integer of at most 53 bits', value, what);
}

export function asList(value: unknown, what: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw expected('a list', value, what);
}

export function asMap(value: unknown, what: string): Map<unknown, unknown> {
  if (value instanceof Map) return value;
  throw expected('a map', value, what);
}

export function hexOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex');
}

function expected(kind: string, value: unknown, what: string): SuitError {
  return malformed(value === undefined ? `${what} is missing` : `${what} must be ${kind}`);
}
