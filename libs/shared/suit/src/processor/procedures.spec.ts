import { hash } from 'node:crypto';
import { act, check, CLASS, deviceOf, envelopeOf, run, select, sequence, set, VENDOR } from '../envelope.fixture.ts';
import { Tagged } from '../format/cbor.ts';
import { hashMember } from '../format/digest.ts';
import { encodeCbor, writeSha256, writeUuid } from '../portable/encoding.ts';

const IMAGE = Buffer.from('image');
const OTHER = Buffer.from('other');
const UNIT = '00000000-0000-4000-8000-000000000007';
const digestOf = (bytes) => encodeCbor(writeSha256(hash('sha256', bytes)));
const contents = ({ images }) => [...images.values()].map((image) => image && Buffer.from(image).toString());

const device = () =>
  deviceOf({
    vendorIds: [VENDOR, 'pen:2a'],
    deviceIds: [UNIT],
    components: new Map([
      ['a', { slot: 0, image: IMAGE }],
      ['b', {}],
    ]),
    downloads: new Map([['https://example.com/other', OTHER]]),
  });
const install = (commands, outside) =>
  run(envelopeOf({ components: ['a', 'b'], install: sequence(select(0), ...commands) }, outside), { device: device() });

it.each([
  ['vendor-identifier', 'vendor-identifier', writeUuid(VENDOR), writeUuid(CLASS)],
  ['vendor-identifier', 'vendor-identifier', new Tagged(112, Buffer.of(42)), new Tagged(112, Buffer.of(43))],
  ['class-identifier', 'class-identifier', writeUuid(CLASS), writeUuid(VENDOR)],
  ['device-identifier', 'device-identifier', writeUuid(UNIT), writeUuid(CLASS)],
  ['component-slot', 'component-slot', 0, 1],
  ['check-content', 'content', IMAGE, OTHER],
  ['image-match', 'image-digest', digestOf(IMAGE), digestOf(OTHER)],
  [
    'image-match',
    'image-digest',
    encodeCbor([-44, hash('sha512', IMAGE, 'buffer')]),
    encodeCbor([-43, Buffer.alloc(48)]),
  ],
])('passes %s only with the right %s, set for that component', async (condition, parameter, right, wrong) => {
  const codes = [];
  for (const setting of [
    [set({ [parameter]: right })],
    [set({ [parameter]: wrong })],
    [select(1), set({ [parameter]: right }), select(0)],
  ])
    codes.push((await install([...setting, check(condition)])).code);
  expect(codes).toEqual([undefined, 'condition-failed', 'condition-failed']);
});

it.each([
  ['fetch', [set({ uri: 'https://example.com/other' }), act('fetch')], ['other', undefined]],
  ['an integrated payload', [set({ uri: '#inside' }), act('fetch')], ['payload', undefined]],
  ['write', [select(true), set({ content: OTHER, 'strict-order': false }), act('write')], ['other', 'other']],
  ['copy', [select(1), set({ 'source-component': 0 }), act('copy')], ['image', 'image']],
  ['swap', [select(1), set({ 'source-component': 0 }), act('swap')], [undefined, 'image']],
])('carries out %s', async (_, commands, after) => {
  const payloads = ['#inside', 'https://example.com/other'].map((uri) => [uri, Buffer.from('payload')]);
  const { code, device } = await install(commands, payloads);
  expect([code, contents(device)]).toEqual([undefined, after]);
});

it.each([
  ['uri is not set', [act('fetch')]],
  ['no payload "#gone"', [set({ uri: '#gone' }), act('fetch')]],
  ['source-component is not set', [act('swap')]],
  ['b holds no image', [set({ 'source-component': 1 }), act('copy')]],
  ['has 5 bytes, not 6', [set({ 'image-digest': digestOf(IMAGE), 'image-size': 6 }), check('image-match')]],
])('says why it stops: %s', async (why, commands) => expect((await install(commands)).message).toContain(why));

it.each([
  ['update', ['payload-fetch', 'install', 'validate']],
  ['invoke', ['validate', 'load', 'invoke']],
])('runs the %s procedure in order, with the shared sequence before each part', async (procedure, sections) => {
  const parts = ['payload-fetch', 'install', 'validate', 'load', 'invoke'].map((name) => [
    name,
    sequence(act('invoke')),
  ]);
  const envelope = envelopeOf({ shared: sequence(set({ 'invoke-args': OTHER })), ...Object.fromEntries(parts) });
  const { steps, device } = await run(envelope, { procedure });
  expect(steps.filter(({ event }) => event === 'enter').map(({ section }) => section)).toEqual(
    sections.flatMap((section) => ['shared-sequence', section]),
  );
  expect(device.invoked.map(({ args }) => Buffer.from(args).toString())).toEqual(['other', 'other', 'other']);
});

it('runs nothing of an older manifest, or of one for a component that the device lacks', async () => {
  const members = { install: sequence(act('invoke')), 'sequence-number': 4 };
  const at = (sequenceNumber) => run(envelopeOf(members), { device: deviceOf({ sequenceNumber }) });
  expect([await at(5), await at(4)]).toMatchObject([{ code: 'older-sequence', steps: [] }, { code: undefined }]);
  expect(await run(envelopeOf({ ...members, components: ['z'] }))).toMatchObject({
    code: 'unknown-component',
    steps: [],
  });
});

it('runs a severable sequence only if it is there, and is the one that was signed', async () => {
  const [signed, forged] = [sequence(act('invoke')), sequence(act('invoke'), act('invoke'))];
  const members = { install: writeSha256(hashMember(signed)) };
  const envelopes = [
    envelopeOf(members, [[20, signed]]),
    envelopeOf(members, [[20, forged]]),
    envelopeOf(members),
    envelopeOf({}, [[20, signed]]),
  ];
  const runs = await Promise.all(envelopes.map((envelope) => run(envelope)));
  expect(runs.map(({ code, device }) => [code, device.invoked.length])).toEqual([
    [undefined, 1],
    ['tampered', 0],
    ['severed', 0],
    ['tampered', 0],
  ]);
});
