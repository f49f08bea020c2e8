// COSE_Sign1 with a detached payload (RFC 9052).
import { sign, verify, type KeyObject } from 'node:crypto';
import { asBytes, asList, asMap, hexOf, Tagged, unwrap } from '../format/cbor.ts';
import { TAGS } from '../format/labels.ts';
import {
  COSE_ALGORITHMS,
  COSE_HEADER as HEADER,
  toBeSigned,
  writeHeader,
  writeSign1,
  type KeyKind,
} from '../portable/sealing.ts';
import { malformed, SuitError } from '../suit-error.ts';
import { keyId, kindOf } from './keys.ts';

const HASHES = { p256: 'sha256', ed25519: null };
const SIGNATURE_BYTES = 64;

const ALGORITHMS = new Map<unknown, { name: string; kind?: KeyKind }>([
  [-7, { name: 'ES256', kind: 'p256' }],
  [-9, { name: 'ESP256', kind: 'p256' }],
  [-8, { name: 'EdDSA', kind: 'ed25519' }],
  [-19, { name: 'Ed25519', kind: 'ed25519' }],
  [-35, { name: 'ES384' }],
  [-36, { name: 'ES512' }],
  [-37, { name: 'PS256' }],
  [-46, { name: 'HSS-LMS' }],
  [-257, { name: 'RS256' }],
]);

const OTHER_STRUCTURES = new Map<number, string>([
  [TAGS.sign, 'COSE_Sign'],
  [TAGS.mac, 'COSE_Mac'],
  [TAGS.mac0, 'COSE_Mac0'],
]);

export interface Signature {
  /** Its algorithm, or what it uses that can't be checked here. */
  name: string;
  /** The key that it says it is from. Only for messages: every trusted key is tried. */
  claimedKeyId?: string;
  /** Undefined if it can't be checked, which is no fault while another signature can. */
  proof?: { kind: KeyKind; header: Uint8Array; bytes: Uint8Array };
}

export function sign1(payload: Uint8Array, key: KeyObject, algorithm = COSE_ALGORITHMS[kindOf(key)]): Uint8Array {
  if (key.type !== 'private') throw new SuitError('bad-key', 'Signing needs a private key.');
  const header = writeHeader(algorithm, keyId(key));
  const signature = sign(HASHES[kindOf(key)], toBeSigned(header, payload), { key, dsaEncoding: 'ieee-p1363' });
  return writeSign1(header, signature);
}

export function isSignedBy({ proof }: Signature, payload: Uint8Array, key: KeyObject): boolean {
  if (proof?.kind !== kindOf(key)) return false;
  const signed = toBeSigned(proof.header, payload);
  return verify(HASHES[proof.kind], signed, { key, dsaEncoding: 'ieee-p1363' }, proof.bytes);
}

export function readSignature(encoded: unknown): Signature {
  const block = unwrap(encoded, 'a signature');
  const other = block instanceof Tagged && OTHER_STRUCTURES.get(block.tag);
  if (other) return { name: other };
  if (!(block instanceof Tagged) || block.tag !== TAGS.sign1) throw malformed('a signature must be tagged COSE');

  const parts = asList(block.value, 'COSE_Sign1');
  if (parts.length !== 4 || parts[2] !== null) throw malformed('COSE_Sign1 must have four parts and no payload');
  const header = asBytes(parts[0], 'the protected header');
  const signed = asMap(unwrap(header, 'the protected header'), 'the protected header');
  const unsigned = asMap(parts[1], 'the unprotected header');
  const bytes = asBytes(parts[3], 'a signature');
  if ([...unsigned.keys()].some((label) => signed.has(label))) throw malformed('a COSE header is given twice');
  if (signed.has(HEADER.critical) || unsigned.has(HEADER.critical)) return { name: 'a critical COSE header' };

  const label = signed.get(HEADER.algorithm);
  if (typeof label !== 'number') throw malformed('the protected header must give the algorithm as an integer');
  const { name = `the COSE algorithm ${label}`, kind } = ALGORITHMS.get(label) ?? {};
  if (kind && bytes.length !== SIGNATURE_BYTES) throw malformed(`${name} needs ${SIGNATURE_BYTES} bytes of signature`);
  const id = signed.get(HEADER.keyId) ?? unsigned.get(HEADER.keyId);
  const claimedKeyId = id instanceof Uint8Array ? hexOf(id.subarray(0, 32)) : undefined;
  return { name, claimedKeyId, proof: kind && { kind, header, bytes } };
}
