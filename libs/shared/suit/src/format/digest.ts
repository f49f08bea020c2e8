import { createHash } from 'node:crypto';
import { encodeCbor, SHA256_LABEL } from '../portable/encoding.ts';
import { malformed, unsupported } from '../suit-error.ts';
import { asBytes, asInteger, asList, hexOf } from './cbor.ts';

const ALGORITHMS = [
  { algorithm: 'sha256', label: SHA256_LABEL, bytes: 32 },
  { algorithm: 'sha384', label: -43, bytes: 48 },
  { algorithm: 'sha512', label: -44, bytes: 64 },
] as const;

const OTHER_ALGORITHMS: Record<number, string> = { [-14]: 'SHA-1', [-18]: 'SHAKE128', [-45]: 'SHAKE256' };

export type DigestAlgorithm = (typeof ALGORITHMS)[number]['algorithm'];

export interface Digest {
  algorithm: DigestAlgorithm;
  hex: string;
}

export function readDigest(value: unknown, what: string): Digest {
  const [first, second, ...extensions] = asList(value, what);
  const label = asInteger(first, `the algorithm of ${what}`);
  const known = ALGORITHMS.find((candidate) => candidate.label === label);
  if (!known) throw unsupported(`the digest algorithm ${OTHER_ALGORITHMS[label] ?? label}`);
  if (extensions.length > 0) throw unsupported(`extra parameters in ${what}`);
  const bytes = asBytes(second, what);
  if (bytes.length !== known.bytes) throw malformed(`${what} must have ${known.bytes} bytes`);
  return { algorithm: known.algorithm, hex: hexOf(bytes) };
}

/** The digest of a member of the envelope covers the header of its byte string too. */
export function hashMember(member: Uint8Array, algorithm: DigestAlgorithm = 'sha256'): string {
  return createHash(algorithm).update(encodeCbor(member)).digest('hex');
}
