// No message here quotes its input, which may be a private key.
import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { badKey, MAKE_ONE, onlyBlock, privateBlock } from '../portable/pem.ts';
import { idOfPublicKey, type KeyKind } from '../portable/sealing.ts';

/** Working an id out costs more than checking a signature. */
const ids = new WeakMap<KeyObject, string>();

export function parsePublicKey(pem: string): KeyObject {
  // Node would derive the public half, and the secret would stay where it doesn't belong.
  if (pem.includes('PRIVATE KEY')) {
    throw badKey('This is a private key, which must stay with its owner. Give its public half instead.');
  }
  return parse(createPublicKey, onlyBlock(pem, /^(RSA )?PUBLIC KEY$/, 'PUBLIC KEY'));
}

export function parsePrivateKey(pem: string): KeyObject {
  return parse(createPrivateKey, privateBlock(pem));
}

/** Both halves of a pair have the same. */
export function keyId(key: KeyObject): string {
  const id = ids.get(key) ?? fingerprint(key);
  ids.set(key, id);
  return id;
}

function fingerprint(key: KeyObject): string {
  // By way of JWK, a compressed point gets the id of its usual form.
  const publicKey = createPublicKey({ key: key.export({ format: 'jwk' }), format: 'jwk' });
  return idOfPublicKey(publicKey.export({ type: 'spki', format: 'der' }));
}

export function kindOf(key: KeyObject): KeyKind {
  const curve = key.asymmetricKeyDetails?.namedCurve;
  if (key.asymmetricKeyType === 'ed25519') return 'ed25519';
  if (curve === 'prime256v1') return 'p256';
  const kind = curve ?? key.asymmetricKeyType?.toUpperCase() ?? 'symmetric';
  throw badKey(`This key is ${kind}, and manifests are signed with ECDSA P-256 or Ed25519. ${MAKE_ONE}`);
}

function parse(create: (pem: string) => KeyObject, pem: string): KeyObject {
  let key: KeyObject;
  try {
    key = create(pem);
  } catch {
    throw badKey('This key is damaged. Copy it again, whole.');
  }
  kindOf(key);
  return key;
}
