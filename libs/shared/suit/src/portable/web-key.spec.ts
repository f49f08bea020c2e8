import { generateKeyPairSync } from 'node:crypto';
import { CLAIMS, OWNER, P256, refusalOf } from '../envelope.fixture.ts';
import { keyId, signFirmware, verifyFirmware } from '../index.ts';
import { importWebKey } from './index.ts';

const pemOf = ({ privateKey }, options = {}) => privateKey.export({ type: 'pkcs8', format: 'pem', ...options });
const claims = { ...CLAIMS, veritySha256: 'cd'.repeat(32) };

describe('a key in Web Crypto', () => {
  it.each([
    ['Ed25519', OWNER],
    ['P-256', P256],
  ])('signs with %s what a device accepts', async (_, pair) => {
    const key = await importWebKey(pemOf(pair).replaceAll('\n', '\r\n'));
    expect(key.id).toBe(keyId(pair.publicKey));
    const vouched = await verifyFirmware(await key.signFirmware(claims), [pair.publicKey], CLAIMS);
    expect(vouched).toEqual({ keyId: key.id, veritySha256: claims.veritySha256 });
  });

  it('makes the very bytes that the CLI does', async () => {
    const key = await importWebKey(pemOf(OWNER));
    expect([...(await key.signFirmware(claims))]).toEqual([...signFirmware(claims, OWNER.privateKey)]);
  });

  it.each([
    ['public key', OWNER.publicKey.export({ type: 'spki', format: 'pem' })],
    ['encrypted', pemOf(OWNER, { cipher: 'aes-128-cbc', passphrase: 'secret' })],
    ['only PKCS #8', pemOf(P256, { type: 'sec1' })],
    ['no ECDSA P-256 or Ed25519', pemOf(generateKeyPairSync('ec', { namedCurve: 'P-384' }))],
    ['damaged', pemOf(OWNER).replace('\n', '\n!')],
    ['no whole key', pemOf(OWNER).slice(0, 60)],
  ])('is refused with "%s"', async (words, pem) => {
    expect(await refusalOf(() => importWebKey(pem))).toMatchObject({
      code: 'bad-key',
      message: expect.stringContaining(words),
    });
  });
});
