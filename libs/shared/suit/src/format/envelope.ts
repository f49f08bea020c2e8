import type { KeyObject } from 'node:crypto';
import { LIMITS, requireAtMost } from '../limits.ts';
import { payloadOf, seal } from '../portable/sealing.ts';
import { readSignature, sign1, type Signature } from '../signing/cose.ts';
import { malformed, SuitError } from '../suit-error.ts';
import { asBytes, asList, asMap, Tagged, unwrap } from './cbor.ts';
import { hashMember, readDigest, type Digest } from './digest.ts';
import { ENVELOPE, TAGS, type Severable } from './labels.ts';

/** The outer layer, which is all that is read before a signature is checked. */
export interface Envelope {
  /** The encoded digest of the manifest, which is what the signatures cover. */
  signedBytes: Uint8Array;
  digest: Digest;
  signatures: Signature[];
  manifest: Uint8Array;
  severable: Map<Severable, Uint8Array>;
  /** No signature covers these. A manifest checks one with image-match, like any download. */
  payloads: Map<string, Uint8Array>;
}

export function readEnvelope(bytes: Uint8Array): Envelope {
  requireAtMost(LIMITS.envelopeBytes, bytes.length, 'bytes');
  const outer = unwrap(bytes, 'the envelope');
  const entries = asMap(outer instanceof Tagged && outer.tag === TAGS.envelope ? outer.value : outer, 'the envelope');

  const payloads = new Map<string, Uint8Array>();
  const severable = new Map<Severable, Uint8Array>();
  let wrapper: Uint8Array | undefined;
  let manifest: Uint8Array | undefined;
  for (const [key, value] of entries) {
    if (typeof key === 'string') {
      payloads.set(key, asBytes(value, 'an integrated payload'));
      continue;
    }
    const name = ENVELOPE.nameOf(key);
    const member = asBytes(value, name);
    requireAtMost(LIMITS.memberBytes, member.length, `bytes in its ${name}`);
    if (name === 'authentication-wrapper') wrapper = member;
    else if (!wrapper) throw malformed('it must begin with its authentication-wrapper');
    else if (name === 'manifest') manifest = member;
    else severable.set(name, member);
  }
  if (!manifest) throw malformed('the manifest is missing');

  const authentication = readAuthentication(wrapper);
  requireDigest(manifest, authentication.digest, 'manifest');
  return { ...authentication, manifest, severable, payloads };
}

/** `members` are the severable ones, and integrated payloads. */
export function writeEnvelope(
  manifest: Uint8Array,
  privateKeys: KeyObject[],
  members: Iterable<[number | string, unknown]> = [],
): Uint8Array {
  const signatures = privateKeys.map((key) => sign1(payloadOf(manifest), key));
  return seal(manifest, signatures, members);
}

export function requireDigest(member: Uint8Array, { algorithm, hex }: Digest, name: string): void {
  if (hashMember(member, algorithm) === hex) return;
  throw new SuitError('tampered', `The envelope's ${name} doesn't match its digest: it was damaged or changed.`);
}

function readAuthentication(wrapper: unknown): Pick<Envelope, 'signedBytes' | 'digest' | 'signatures'> {
  const [first, ...blocks] = asList(unwrap(wrapper, 'authentication-wrapper'), 'authentication-wrapper');
  requireAtMost(LIMITS.signatures, blocks.length, 'signatures');
  const what = "the manifest's digest";
  const signedBytes = asBytes(first, what);
  return { signedBytes, digest: readDigest(unwrap(signedBytes, what), what), signatures: blocks.map(readSignature) };
}
