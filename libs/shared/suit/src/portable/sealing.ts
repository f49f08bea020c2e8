// All of signing an envelope but the signature itself, which Node makes at once and a browser makes later.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { Tagged } from 'cborg';
import { ENVELOPE, TAGS } from '../format/labels.ts';
import { encodeCbor, writeSha256 } from './encoding.ts';

export type KeyKind = 'p256' | 'ed25519';

export const COSE_HEADER = { algorithm: 1, critical: 2, keyId: 4 };
/** The older label of each algorithm is the one that every processor knows. */
export const COSE_ALGORITHMS: Record<KeyKind, number> = { p256: -7, ed25519: -8 };

/** The first 16 hex digits of the SHA-256 of the public key in DER. */
export function idOfPublicKey(der: Uint8Array): string {
  return bytesToHex(sha256(der)).slice(0, 16);
}

/** The encoded digest of a manifest, which is what the signatures cover. */
export function payloadOf(manifest: Uint8Array): Uint8Array {
  return encodeCbor(writeSha256(bytesToHex(sha256(encodeCbor(manifest)))));
}

export function writeHeader(algorithm: number, keyId: string): Uint8Array {
  return encodeCbor(
    new Map<number, unknown>([
      [COSE_HEADER.algorithm, algorithm],
      [COSE_HEADER.keyId, hexToBytes(keyId)],
    ]),
  );
}

export function toBeSigned(header: Uint8Array, payload: Uint8Array): Uint8Array {
  return encodeCbor(['Signature1', header, new Uint8Array(), payload]);
}

export function writeSign1(header: Uint8Array, signature: Uint8Array): Uint8Array {
  return encodeCbor(new Tagged(TAGS.sign1, [header, new Map(), null, signature]));
}

/** `members` are the severable ones, and integrated payloads. */
export function seal(
  manifest: Uint8Array,
  signatures: Uint8Array[],
  members: Iterable<[number | string, unknown]> = [],
): Uint8Array {
  const wrapper = encodeCbor([payloadOf(manifest), ...signatures]);
  const required = ENVELOPE.write({ 'authentication-wrapper': wrapper, manifest });
  return encodeCbor(new Tagged(TAGS.envelope, new Map([...required, ...members])));
}
