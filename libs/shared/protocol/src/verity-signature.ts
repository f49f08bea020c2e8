// The console runs this too, so it uses nothing of Node's.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes } from '@noble/hashes/utils.js';

/** A RAUC bundle ends with its signature, and then that signature's length. */
const LENGTH_BYTES = 8;
/** RAUC's own limit, unless a system raises it. */
const MAX_SIGNATURE_BYTES = 64 * 1024;

/** The end of a verity bundle. It holds the manifest, whose root hash covers every other byte that RAUC reads. */
export interface VeritySignature {
  bytes: Uint8Array;
  sha256: string;
  /** Whether an image can be put together from blocks that the device has already. */
  isAdaptive: boolean;
}

/** Undefined for any other file, a plain or an encrypted bundle too. Only RAUC can tell whether the signature holds. */
export async function readVeritySignature(
  size: number,
  read: (start: number, length: number) => Promise<Uint8Array>,
): Promise<VeritySignature | undefined> {
  if (size <= LENGTH_BYTES) return undefined;
  const last = await read(size - LENGTH_BYTES, LENGTH_BYTES);
  const length = last.reduce((sum, byte) => sum * 256 + byte, 0);
  if (length === 0 || length > Math.min(MAX_SIGNATURE_BYTES, size - LENGTH_BYTES)) return undefined;

  const bytes = concatBytes(await read(size - LENGTH_BYTES - length, length), last);
  const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  if (!/^format=verity$/m.test(text) || !/^verity-hash=[0-9a-f]{64}$/m.test(text)) return undefined;
  return { bytes, sha256: bytesToHex(sha256(bytes)), isAdaptive: /^adaptive=.*block-hash-index/m.test(text) };
}
