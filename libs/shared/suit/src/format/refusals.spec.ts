import { fuzzing, mutantsOf } from '@pawl/test-servers/mutations';
import * as fc from 'fast-check';
import {
  act,
  check,
  CLAIMS,
  envelopeOf,
  manifestOf,
  nested,
  OWNER,
  P256,
  refusalOf,
  run,
  select,
  sequence,
  set,
  tryEach,
} from '../envelope.fixture.ts';
import { LIMITS, signFirmware, verifyEnvelope } from '../index.ts';
import { encodeCbor, writeSha256 } from '../portable/encoding.ts';
import { hashMember } from './digest.ts';
import { writeEnvelope } from './envelope.ts';

const INVOKE = act('invoke');
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const withInstall = (install) => envelopeOf({ 'payload-fetch': sequence(INVOKE), install });
const withMember = (label, value) => writeEnvelope(encodeCbor(manifestOf({}).set(label, value)), [OWNER.privateKey]);
const nestedTo = (frames) => sequence(Array.from({ length: frames - 1 }).reduce((inner) => nested(inner), INVOKE));

function refuses(code, cases) {
  it.each(cases)(`refuses as ${code}, before anything runs: %s`, async (why, envelope) => {
    expect(await run(envelope)).toMatchObject({ code, message: expect.stringContaining(why), steps: [] });
  });
}

refuses('malformed', [
  ['not enough data', Buffer.alloc(0)],
  ['bytes follow its end', Buffer.concat([envelopeOf({}), hex('00')])],
  ['repeat map key', hex('a2 02 40 02 40')],
  ['must begin with its authentication-wrapper', hex('a2 03 40 02 40')],
  ['repeat map key', withInstall(hex('82 14 a2 0e 01 0e 02'))],
  ['more bytes than necessary', withInstall(hex('82 1817 02'))],
  ['indefinite', withInstall(hex('9f 17 02 ff'))],
  ['no floats', withInstall(hex('82 17 f94000'))],
  ['bytes follow its end', withInstall(hex('82 17 02 17 02'))],
  ['not enough data', withInstall(hex('84 17 02'))],
  ['not enough data', withInstall(hex('9a ffffffff 17 02'))],
  ['pairs of command and argument', withInstall(hex('83 17 02 17'))],
  ['pairs of command and argument', withInstall(hex('80'))],
  ['the last one is 0', withInstall(sequence(select([0, 1])))],
  ['the last one is 0', withInstall(sequence(set({ 'source-component': 1 })))],
  ['only inside try-each or run-sequence', withInstall(sequence(set({ 'soft-failure': true })))],
  ['must be a byte string', withInstall(sequence(tryEach(null, [INVOKE])))],
  ['UUID of 16 bytes', withInstall(sequence(set({ 'class-identifier': hex('00') })))],
  ['must not hold directive-invoke', envelopeOf({ shared: sequence(nested(INVOKE)) })],
  ['must begin with set-component-index', envelopeOf({ components: ['a', 'b'], install: sequence(INVOKE) })],
  ['listed twice', envelopeOf({ components: ['a', 'a'] })],
  ['at most 53 bits', envelopeOf({ 'sequence-number': 2n ** 60n })],
]);

refuses('unsupported', [
  [
    'suit-directive-wait (29)',
    withInstall(sequence(tryEach([INVOKE], [['directive-run-sequence', encodeCbor([29, 0])]]))),
  ],
  ['custom command -300', withInstall(encodeCbor([-300, null]))],
  ['unknown command 99', withInstall(encodeCbor([99, 0]))],
  ['suit-parameter-encryption-info (19)', withInstall(encodeCbor([20, new Map([[19, hex('00')]])]))],
  ['SHAKE128', withInstall(sequence(set({ 'image-digest': encodeCbor([-18, Buffer.alloc(16)]) })))],
  ['suit-uninstall (24)', withMember(24, sequence(INVOKE))],
  ['suit-dependencies (1)', withMember(3, encodeCbor(new Map([[1, new Map()]])))],
  ['suit-delegation (1)', envelopeOf({}, [[1, hex('80')]])],
  ['manifest version 2', envelopeOf({ version: 2 })],
]);

refuses('limit-exceeded', [
  ['1048576 bytes', Buffer.alloc(LIMITS.envelopeBytes + 1)],
  ['65536 bytes in its manifest', withInstall(sequence(set({ content: Buffer.alloc(LIMITS.memberBytes) })))],
  ['8 levels of CBOR', Buffer.alloc(LIMITS.envelopeBytes, 0x81)],
  ['8 levels of CBOR', Buffer.alloc(LIMITS.envelopeBytes, hex('d86b'))],
  ['4096 items', Buffer.concat([hex('9a 000f0000'), Buffer.alloc(0xf0000)])],
  ['8 nested sequences', withInstall(nestedTo(LIMITS.frames + 1))],
  ['64 components', envelopeOf({ components: Array.from({ length: 65 }, (_, index) => `c${index}`) })],
  ['8 signatures', writeEnvelope(encodeCbor(manifestOf({})), Array(9).fill(OWNER.privateKey))],
]);

it('runs the deepest nesting that is allowed', async () => {
  const { code, steps } = await run(withInstall(nestedTo(LIMITS.frames)));
  expect([code, Math.max(...steps.map(({ depth }) => depth))]).toEqual([undefined, LIMITS.frames - 1]);
});

describe('a mutated envelope', () => {
  const KEYS = [OWNER.publicKey, P256.publicKey];
  const install = sequence(
    select(true),
    tryEach([set({ 'component-slot': 1 }), check('component-slot')], [nested(INVOKE)], null),
  );
  const text = encodeCbor({ en: new Map([[1, 'Notes']]) });
  const severable = {
    components: ['a', 'b'],
    install: writeSha256(hashMember(install)),
    text: writeSha256(hashMember(text)),
  };
  const ORIGINALS = [
    signFirmware(CLAIMS, OWNER.privateKey),
    signFirmware(CLAIMS, P256.privateKey),
    envelopeOf(severable, [
      [20, install],
      [23, text],
    ]),
  ];

  // CBOR's heads: empty, nested, long and endless items, a tag, null and true.
  const words = [
    '40',
    '60',
    '80',
    'a0',
    '81',
    'a1',
    '20',
    '1bffffffffffffffff',
    '5affffffff',
    '9f',
    'd86b',
    'f6',
    'f5',
  ].map(hex);

  it('is refused for any one flipped bit', async () => {
    const accepted = [];
    for (const [index, original] of ORIGINALS.entries()) {
      for (let bit = 0; bit < original.length * 8; bit++) {
        const flipped = Buffer.from(original);
        flipped[bit >> 3] ^= 1 << (bit & 7);
        if (!(await refusalOf(() => verifyEnvelope(flipped, KEYS)))) accepted.push([index, bit]);
      }
    }
    expect(accepted).toEqual([]);
  });

  it.each(ORIGINALS.map((original, index) => [index, original]))('is refused or says the same: %i', (_, original) => {
    const property = fc.asyncProperty(mutantsOf([original], { words }), async (mutant) => {
      if (await refusalOf(() => verifyEnvelope(mutant, KEYS))) return;
      expect(verifyEnvelope(mutant, KEYS)).toEqual(verifyEnvelope(original, KEYS));
    });
    return fc.assert(property, fuzzing(1000));
  });

  it('crashes neither the parser nor the machine when it is signed again', async () => {
    const manifestWith = (sequence) => encodeCbor(manifestOf({ components: ['a', 'b'], install: sequence, text }));
    // An edit that changes a sequence's length gets past the manifest's own lengths only if it is wrapped afterwards.
    const mutants = fc.oneof(
      mutantsOf([manifestWith(install)], { words }),
      mutantsOf([install], { words }).map(manifestWith),
    );
    const codes = new Set();
    const property = fc.asyncProperty(mutants, async (manifest) => {
      codes.add((await run(writeEnvelope(manifest, [OWNER.privateKey]))).code);
    });
    await fc.assert(property, fuzzing(3000));
    expect([...codes]).toEqual(expect.arrayContaining([undefined, 'malformed', 'unsupported', 'unknown-component']));
  });
});
