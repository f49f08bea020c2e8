import { MANIFEST } from '../format/labels.ts';
import { encodeCbor } from './encoding.ts';
import { firmwareManifest, type FirmwareClaims } from './firmware-manifest.ts';
import { badKey, MAKE_ONE, privateBlock } from './pem.ts';
import {
  COSE_ALGORITHMS,
  idOfPublicKey,
  payloadOf,
  seal,
  toBeSigned,
  writeHeader,
  writeSign1,
  type KeyKind,
} from './sealing.ts';

const ALGORITHMS = {
  ed25519: { name: 'Ed25519' },
  p256: { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' },
};

/** A private key that Web Crypto holds, and will sign with but never give back. */
export interface WebKey {
  id: string;
  kind: KeyKind;
  /** The claims are signed as they are: the caller checks them. */
  signFirmware(claims: FirmwareClaims): Promise<Uint8Array>;
}

export async function importWebKey(pem: string): Promise<WebKey> {
  const der = pkcs8Of(pem);
  try {
    for (const kind of Object.keys(ALGORITHMS) as KeyKind[]) {
      const id = await idOf(der, kind).catch(() => undefined);
      if (id) return await hold(der, kind, id);
    }
  } finally {
    der.fill(0);
  }
  throw badKey(`This is no ECDSA P-256 or Ed25519 key that this browser can read. ${MAKE_ONE}`);
}

function pkcs8Of(pem: string): Uint8Array<ArrayBuffer> {
  const [begin, ...lines] = privateBlock(pem).split('\n').slice(0, -1);
  if (begin?.includes('EC PRIVATE'))
    throw badKey('A browser reads only PKCS #8 keys. Convert this one with: openssl pkey -in FILE');
  try {
    return Uint8Array.from(atob(lines.join('')), (character) => character.charCodeAt(0));
  } catch {
    throw badKey('This key is damaged. Copy it again, whole.');
  }
}

/** Web Crypto tells the public half only of a key that it may export, so a copy is imported for that alone. */
async function idOf(der: Uint8Array<ArrayBuffer>, kind: KeyKind): Promise<string> {
  const copy = await crypto.subtle.importKey('pkcs8', der, ALGORITHMS[kind], true, ['sign']);
  const { kty, crv, x, y } = await crypto.subtle.exportKey('jwk', copy);
  const publicKey = await crypto.subtle.importKey('jwk', { kty, crv, x, y }, ALGORITHMS[kind], true, ['verify']);
  return idOfPublicKey(new Uint8Array(await crypto.subtle.exportKey('spki', publicKey)));
}

async function hold(der: Uint8Array<ArrayBuffer>, kind: KeyKind, id: string): Promise<WebKey> {
  const key = await crypto.subtle.importKey('pkcs8', der, ALGORITHMS[kind], false, ['sign']);
  const header = writeHeader(COSE_ALGORITHMS[kind], id);
  return {
    id,
    kind,
    async signFirmware(claims) {
      const manifest = encodeCbor(MANIFEST.write(firmwareManifest(claims)));
      const signature = await crypto.subtle.sign(
        ALGORITHMS[kind],
        key,
        toBeSigned(header, payloadOf(manifest)).slice(),
      );
      return seal(manifest, [writeSign1(header, new Uint8Array(signature))]);
    },
  };
}
