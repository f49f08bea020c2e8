import { formatUuid } from '../portable/encoding.ts';
import { malformed } from '../suit-error.ts';
import { asBytes, asList, hexOf } from './cbor.ts';

export function readUuid(value: unknown, what: string): string {
  const bytes = asBytes(value, what);
  if (bytes.length !== 16) throw malformed(`${what} must be a UUID of 16 bytes`);
  return formatUuid(bytes);
}

/** A component's identifier as a path, such as `rootfs` or `flash/0x00`. No two identifiers share one. */
export function readComponentId(value: unknown): string {
  const segments = asList(value, "a component's identifier").map((segment) => {
    const bytes = Buffer.from(asBytes(segment, "each part of a component's identifier"));
    const text = bytes.toString('latin1');
    return /^(?!0x)[\w.-]+$/.test(text) ? text : `0x${hexOf(bytes)}`;
  });
  return segments.join('/');
}
