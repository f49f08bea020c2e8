// As much of node:crypto as the agent uses, on the system's OpenSSL.
import { native } from '../native.ts';
import { randomBytes } from './random.ts';

export { randomBytes };

interface Hash {
  update(data: string | Uint8Array, encoding?: BufferEncoding): Hash;
  digest(encoding?: BufferEncoding): Buffer | string;
}

export function createHash(algorithm: string): Hash {
  const digest = native.startDigest(algorithm);
  return hashOf(
    (bytes) => native.updateDigest(digest, bytes),
    () => native.endDigest(digest),
  );
}

export function createHmac(algorithm: string, key: string): Hash {
  const parts: Uint8Array[] = [];
  return hashOf(
    (bytes) => parts.push(bytes),
    () => native.hmac(algorithm, Buffer.from(key), Buffer.concat(parts)),
  );
}

function hashOf(add: (bytes: Uint8Array) => void, end: () => ArrayBuffer): Hash {
  return {
    update(data, encoding) {
      add(typeof data === 'string' ? Buffer.from(data, encoding) : data);
      return this;
    },
    digest: (encoding) => (encoding ? Buffer.from(end()).toString(encoding) : Buffer.from(end())),
  };
}

export function timingSafeEqual(one: Uint8Array, other: Uint8Array): boolean {
  return (
    one.length === other.length && one.reduce((bits, byte, index) => bits | (byte ^ Number(other[index])), 0) === 0
  );
}

export function randomUUID(): string {
  return randomBytes(16)
    .toString('hex')
    .replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-');
}

class PublicKey {
  readonly type = 'public';
  readonly asymmetricKeyType: string;
  readonly asymmetricKeyDetails: { namedCurve?: string };
  readonly der: Buffer;

  constructor(pem: string) {
    const { type, curve, der } = native.readPublicKey(pem);
    this.asymmetricKeyType = type.toLowerCase();
    this.asymmetricKeyDetails = { namedCurve: curve };
    this.der = Buffer.from(der);
  }

  /** A JWK only ever goes back into `createPublicKey`, so the key stands in for its own. */
  export({ format }: { format: 'der' | 'jwk' }): Buffer | this {
    return format === 'der' ? this.der : this;
  }
}

export function createPublicKey(source: string | { key: PublicKey }): PublicKey {
  return typeof source === 'string' ? new PublicKey(source) : source.key;
}

export function verify(
  algorithm: string | null,
  bytes: Uint8Array,
  { key }: { key: PublicKey },
  signature: Uint8Array,
): boolean {
  return native.verify(algorithm, key.der, bytes, signature);
}

/** The libs that the agent shares with the server import these, for parts that no device runs. */
function onlyOnNode(): never {
  throw new TypeError('The small agent lacks this part of node:crypto.');
}

export { onlyOnNode as createPrivateKey, onlyOnNode as hash, onlyOnNode as sign };
