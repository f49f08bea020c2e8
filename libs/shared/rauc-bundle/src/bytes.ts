import { damaged } from './errors.ts';

export interface ByteSource {
  size: number;
  read(start: number, length: number): Promise<Uint8Array>;
}

/** Every position comes from the file itself, so none is trusted. */
export async function readWithin(file: ByteSource, start: number, length: number): Promise<Uint8Array> {
  if (start < 0 || start + length > file.size) throw damaged('it points to data beyond its end');
  const bytes = length === 0 ? new Uint8Array() : await file.read(start, length);
  if (bytes.length !== length) throw new Error('The file changed while it was being read.');
  return bytes;
}

export function firstPart(file: ByteSource, size: number): ByteSource {
  return { size, read: (start, length) => file.read(start, length) };
}

/** An unsigned little-endian number. One that loses precision is beyond every limit anyway. */
export function uint(bytes: Uint8Array, start: number, length: number): number {
  return bytes.subarray(start, start + length).reduceRight((sum, byte) => sum * 256 + byte, 0);
}

export function concat(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let start = 0;
  for (const part of parts) {
    whole.set(part, start);
    start += part.length;
  }
  return whole;
}

export function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}
