import {
  act,
  check,
  CLAIMS,
  CLASS,
  manifestOf,
  OWNER,
  P256,
  refusalOf,
  sequence,
  set,
  tryEach,
  VENDOR,
} from '../envelope.fixture.ts';
import { writeEnvelope } from '../format/envelope.ts';
import { MANIFEST } from '../format/labels.ts';
import { fetchFirmware, keyId, matchFirmware, signFirmware, verifyFirmware } from '../index.ts';
import { encodeCbor, writeSha256, writeUuid } from '../portable/encoding.ts';
import { firmwareManifest } from '../portable/firmware-manifest.ts';

const KEYS = [P256.publicKey, OWNER.publicKey];
const envelope = signFirmware(CLAIMS, OWNER.privateKey);

const variant = (members, keys = [OWNER.privateKey], outside = []) =>
  writeEnvelope(encodeCbor(MANIFEST.write({ ...firmwareManifest(CLAIMS), ...members })), keys, outside);

function imageOf(measurement = { size: CLAIMS.size, hex: CLAIMS.sha256 }) {
  const image = { fetches: 0, fetch: async () => void image.fetches++, measure: async () => measurement };
  return image;
}

it.each([OWNER, P256])('verifies what it signed, and says with which key', async ({ privateKey, publicKey }) => {
  expect(await verifyFirmware(signFirmware(CLAIMS, privateKey), KEYS, CLAIMS)).toEqual({ keyId: keyId(publicKey) });
});

it('takes any vendor if none is expected, and a vendor in any case', async () => {
  for (const vendor of [undefined, 'Example.COM'])
    await expect(matchFirmware(envelope, { ...CLAIMS, vendor })).resolves.toBeUndefined();
});

it.each([
  ['vendor', 'example.org'],
  ['hardware', 'Board'],
  ['slot', 'appfs'],
  ['version', '2.0'],
  ['size', 1],
  ['sha256', 'cd'.repeat(32)],
  ['epoch', 4],
  ['sequence', 11],
  ['sequence', 13],
])('names a %s that differs, and fetches nothing', async (claim, value) => {
  const [expected, image] = [{ ...CLAIMS, [claim]: value }, imageOf()];
  const refusal = { code: `wrong-${claim}`, message: expect.stringContaining(String(value)) };
  await expect(fetchFirmware(envelope, KEYS, expected, image)).rejects.toMatchObject(refusal);
  await expect(matchFirmware(envelope, expected)).rejects.toMatchObject(refusal);
  expect(image.fetches).toBe(0);
});

it('fetches nothing for an untrusted key, or with no keys', async () => {
  const image = imageOf();
  for (const keys of [[P256.publicKey], []]) {
    await expect(fetchFirmware(envelope, keys, CLAIMS, image)).rejects.toMatchObject({
      code: 'untrusted-key',
      message: expect.stringContaining(keyId(OWNER.publicKey)),
    });
  }
  expect(image.fetches).toBe(0);
});

it('refuses fetched bytes that are not the signed ones', async () => {
  for (const measurement of [{ size: 1, hex: CLAIMS.sha256 }, { size: CLAIMS.size, hex: 'cd'.repeat(32) }, null]) {
    const refusal = await refusalOf(() => fetchFirmware(envelope, KEYS, CLAIMS, imageOf(measurement)));
    expect(refusal.code).toBe('condition-failed');
  }
});

describe('a signed manifest of another shape', () => {
  const uri = set({ uri: 'pawl:image' });
  const digest = set({ 'image-digest': encodeCbor(writeSha256(CLAIMS.sha256)), 'image-size': CLAIMS.size });
  const identity = set({ 'vendor-identifier': writeUuid(VENDOR), 'class-identifier': writeUuid(CLASS) });
  const common = (...commands) => manifestOf({ components: ['rootfs'], shared: sequence(...commands) }).get(3);

  it.each([
    ['without condition-class-identifier', { common: common(identity, digest, check('vendor-identifier')) }],
    ['lacks a size', { common: common(identity, check('vendor-identifier'), check('class-identifier')) }],
    ['without condition-image-match', { install: sequence(uri, act('fetch')), validate: sequence(uri) }],
    ['without directive-fetch', { install: sequence(uri), validate: sequence(uri) }],
    ['fetches twice', { install: sequence(uri, act('fetch'), check('image-match'), act('fetch')) }],
    ['not pawl:image', { install: sequence(set({ uri: 'https://example.com' }), act('fetch')) }],
    ["doesn't allow it", { validate: sequence(act('invoke')) }],
    ['text vendor-domain', { text: writeSha256(CLAIMS.sha256) }],
  ])('is refused: %s', async (why, members) => {
    await expect(verifyFirmware(variant(members), KEYS, CLAIMS)).rejects.toThrow(why);
  });

  it("can't make the image's check optional", async () => {
    const lax = variant({
      install: sequence(uri, act('fetch')),
      validate: sequence(tryEach([check('image-match')], null)),
    });
    const swapped = imageOf({ size: CLAIMS.size, hex: 'cd'.repeat(32) });
    await expect(fetchFirmware(lax, KEYS, CLAIMS, swapped)).rejects.toThrow('without condition-image-match');
  });
});

it.each([
  ['unsigned', variant({}, [])],
  ['malformed', variant({}, undefined, [['#extra', Buffer.from('baggage')]])],
  ['malformed', Buffer.from('<html>')],
  ['limit-exceeded', Buffer.alloc(8193)],
])('refuses what is %s even with no key', (code, bytes) =>
  expect(matchFirmware(bytes, CLAIMS)).rejects.toMatchObject({ code }),
);

it.each([
  ['vendor', 'https://example.com'],
  ['slot', 'a/b'],
  ['sha256', 'abc'],
  ['epoch', -1],
  ['sequence', 1.5],
])('signs no impossible %s', (claim, value) => {
  expect(() => signFirmware({ ...CLAIMS, [claim]: value }, OWNER.privateKey)).toThrow(`The ${claim} "${value}" must`);
});
