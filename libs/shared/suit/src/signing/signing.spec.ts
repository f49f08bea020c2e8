import { generateKeyPairSync, hash } from 'node:crypto';
import { manifestOf, OWNER, P256, refusalOf } from '../envelope.fixture.ts';
import { Tagged } from '../format/cbor.ts';
import { hashMember } from '../format/digest.ts';
import { writeEnvelope } from '../format/envelope.ts';
import { keyId, parsePrivateKey, parsePublicKey, vendorId, verifyEnvelope } from '../index.ts';
import { encodeCbor, writeSha256 } from '../portable/encoding.ts';
import { sign1 } from './cose.ts';

const KEYS = [OWNER.publicKey, P256.publicKey];
const manifest = encodeCbor(manifestOf({}));
const digest = encodeCbor(writeSha256(hashMember(manifest)));
const untagged = (...blocks) =>
  encodeCbor(
    new Map([
      [2, encodeCbor([digest, ...blocks])],
      [3, manifest],
    ]),
  );
const block = (header, payload = null) =>
  encodeCbor(new Tagged(18, [encodeCbor(new Map(header)), new Map(), payload, Buffer.alloc(64)]));
const MAC = encodeCbor(new Tagged(17, []));

describe('a signature', () => {
  it.each([
    [-7, P256],
    [-9, P256],
    [-8, OWNER],
    [-19, OWNER],
  ])('holds with algorithm %i', (algorithm, { privateKey }) => {
    expect(verifyEnvelope(untagged(sign1(digest, privateKey, algorithm)), KEYS).keyId).toBe(keyId(privateKey));
  });

  it("holds beside others that are unknown or a stranger's", () => {
    const envelope = untagged(MAC, sign1(digest, P256.privateKey), sign1(digest, OWNER.privateKey));
    expect(verifyEnvelope(envelope, [OWNER.publicKey]).keyId).toBe(keyId(OWNER.publicKey));
  });

  it.each([
    ['no signature', []],
    ['COSE_Mac0', [MAC]],
    ['ES384', [block([[1, -35]])]],
    [
      'a critical COSE header',
      [
        block([
          [1, -7],
          [2, [99]],
        ]),
      ],
    ],
    ['must give the algorithm', [block([])]],
    ['no payload', [block([[1, -7]], digest)]],
    ['not signed by a trusted key', [block([[1, -7]]), block([[1, -8]])]],
    ["doesn't hold", [sign1(digest, OWNER.privateKey, -7)]],
    ["doesn't hold", [sign1(encodeCbor(writeSha256('00'.repeat(32))), OWNER.privateKey)]],
  ])('is refused: %s', (why, blocks) => expect(() => verifyEnvelope(untagged(...blocks), KEYS)).toThrow(why));

  it('is checked before the manifest is parsed', async () => {
    const envelope = writeEnvelope(Buffer.from('no CBOR'), [P256.privateKey]);
    expect((await refusalOf(() => verifyEnvelope(envelope, [OWNER.publicKey]))).code).toBe('untrusted-key');
  });
});

describe('a key', () => {
  const pem = (key, options) =>
    key.export({ type: key.type === 'public' ? 'spki' : 'pkcs8', format: 'pem', ...options });
  const [PUBLIC, PRIVATE] = [pem(P256.publicKey), pem(P256.privateKey)];
  const PARAMETERS = '-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n';
  const locked = { cipher: 'aes-128-cbc', passphrase: 'secret' };

  it('has one id, however it was written or pasted', () => {
    const keys = [
      ...[PUBLIC, PUBLIC.replaceAll('\n', ' '), `Ours:\n${PUBLIC.replace(/^/gm, '  ')}`].map(parsePublicKey),
      ...[PRIVATE, PARAMETERS + pem(P256.privateKey, { type: 'sec1' })].map(parsePrivateKey),
    ];
    const id = hash('sha256', P256.publicKey.export({ type: 'spki', format: 'der' })).slice(0, 16);
    expect(keys.map(keyId)).toEqual(Array(5).fill(id));
  });

  it.each([
    ['is a private key', parsePublicKey, PRIVATE],
    ['is a private key', parsePublicKey, PUBLIC + PRIVATE],
    ['is a public key', parsePrivateKey, PUBLIC],
    ['is encrypted', parsePrivateKey, pem(P256.privateKey, locked)],
    ['is encrypted', parsePrivateKey, pem(P256.privateKey, { type: 'sec1', ...locked })],
    ['is RSA', parsePublicKey, pem(generateKeyPairSync('rsa', { modulusLength: 1024 }).publicKey)],
    ['is secp384r1', parsePrivateKey, pem(generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey)],
    ['is X25519', parsePublicKey, pem(generateKeyPairSync('x25519').publicKey)],
    ['ssh key', parsePublicKey, 'ssh-ed25519 AAAAC3Nz me@example.com'],
    ['several keys', parsePublicKey, PUBLIC + pem(OWNER.publicKey)],
    ['no whole key', parsePrivateKey, PRIVATE.slice(0, 100)],
    ['is damaged', parsePrivateKey, PRIVATE.replace(/\n.{8}/, '\n')],
  ])('is refused, and not echoed: %s', async (why, parse, text) => {
    const { code, message } = await refusalOf(() => parse(text));
    expect([code, message]).toEqual(['bad-key', expect.stringContaining(why)]);
    expect(message).not.toMatch(/[\w+/]{20}/);
  });
});

it("derives a vendor's id as RFC 9562 does", () => {
  expect(vendorId('www.example.com')).toBe('2ed6657d-e927-568b-95e1-2665a8aea6a2');
});
