import { readBundle } from './index.ts';

/** Reads bytes as a file, and fails on any read that a careful reader would not make. */
export function read(bytes, onRead = (length) => length) {
  return readBundle({
    size: bytes.length,
    read: async (start, length) => {
      if (!(start >= 0 && length > 0 && start + length <= bytes.length)) throw new Error(`Read ${length} at ${start}.`);
      onRead(length);
      return new Uint8Array(bytes.subarray(start, start + length));
    },
  });
}

export const squashfsEnd = (bytes) => Number(bytes.readBigUInt64LE(40));
export const signatureStart = (bytes) => bytes.length - 8 - Number(bytes.readBigUInt64BE(bytes.length - 8));
