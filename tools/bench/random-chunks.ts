import { randomBytes } from 'node:crypto';

const CHUNK_BYTES = 2 ** 24;

export function* randomChunks(size: number): Generator<Buffer> {
  for (let left = size; left > 0; left -= CHUNK_BYTES) yield randomBytes(Math.min(left, CHUNK_BYTES));
}
