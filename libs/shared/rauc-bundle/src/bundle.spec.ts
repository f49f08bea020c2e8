import { readFileSync } from 'node:fs';
import { jest } from '@jest/globals';
import { fuzzing, mutantsOf } from '@pawl/test-servers/mutations';
import * as fc from 'fast-check';
import { BundleError, readBundle } from './index.ts';
import { read, signatureStart, squashfsEnd } from './source.fixture.ts';

const sample = (name) => readFileSync(new URL(`samples/${name}.bin`, import.meta.url));
const READABLE = ['plain-gzip', 'plain-xz', 'plain-zstd', 'verity-gzip', 'verity-lzo'];

afterEach(() => jest.restoreAllMocks());

describe('an intact bundle', () => {
  it.each(READABLE)('gives its manifest: %s', async (name) => {
    expect(await read(sample(name))).toEqual({
      format: name.split('-')[0],
      compatible: 'test-board',
      version: '1.2.3',
      slotClasses: ['rootfs'],
      hasInstallCheck: false,
    });
  });

  it('names a compression that we lack', async () => {
    const unreadable = expect.stringContaining('compressed with lzo');
    expect(await read(sample('plain-lzo'))).toEqual({ format: 'plain', slotClasses: [], unreadable });
  });

  it('is unreadable, not damaged, where a page forbids the WebAssembly that xz needs', async () => {
    jest.spyOn(WebAssembly, 'compile').mockRejectedValue(new Error('Refused to compile'));
    expect((await read(sample('plain-xz'))).unreadable).toContain('WebAssembly');
  });
});

describe('another file', () => {
  it.each([
    ['an empty file', Buffer.alloc(0)],
    ['zeros', Buffer.alloc(5000)],
    ['text that begins as a squashfs does', Buffer.from('hsqs'.repeat(100))],
    ['a file that ends with a small number', Buffer.concat([Buffer.alloc(500, 0x30), Buffer.alloc(7), Buffer.of(99)])],
    ['a root file system', sample('rootfs')],
    ['a root file system with more behind it', Buffer.concat([sample('rootfs'), Buffer.alloc(8192, 7)])],
  ])('is no bundle: %s', async (_, bytes) => {
    expect(await read(bytes)).toBeUndefined();
  });

  it('is no bundle if it is random', async () => {
    const isNone = async (bytes) => (await read(bytes)) === undefined;
    await fc.assert(fc.asyncProperty(fc.uint8Array({ maxLength: 500, size: 'max' }), isNone), { seed: 1 });
  });
});

describe('a truncated bundle', () => {
  /** Around each border between its parts, and at steps between them. */
  function cutsOf(bytes) {
    const borders = [12, 96, squashfsEnd(bytes), 8192, signatureStart(bytes), bytes.length - 8];
    const near = borders.flatMap((border) => Array.from({ length: 16 }, (_, index) => border - 8 + index));
    return [...near, ...[...bytes.keys()].filter((index) => index % 211 === 210)];
  }

  async function expectRefused(bytes, cuts) {
    expect(cuts.length).toBeGreaterThan(40);
    for (const cut of cuts) {
      const error = await read(bytes.subarray(0, cut)).catch((thrown) => thrown);
      expect([cut, error instanceof BundleError, error?.message]).toEqual([
        cut,
        true,
        expect.stringMatching(/truncated/),
      ]);
    }
  }

  it.each(['plain-gzip', 'plain-xz', 'plain-zstd', 'verity-gzip'])('is refused at any cut: %s', async (name) => {
    await expectRefused(sample(name), cutsOf(sample(name)));
  });

  it.each(['plain-lzo', 'verity-lzo'])('is refused if cut in its squashfs or its signature: %s', async (name) => {
    const bytes = sample(name);
    const canBeTold = (cut) => cut < squashfsEnd(bytes) || cut >= signatureStart(bytes) + 16;
    await expectRefused(bytes, cutsOf(bytes).filter(canBeTold));
    expect(await read(bytes.subarray(0, signatureStart(bytes)))).toBeUndefined();
  });
});

describe('a damaged bundle', () => {
  const overwritten = (bytes, start, text) => Buffer.from(bytes).fill(text, start, start + text.length);
  const without = (bytes, start, length) => Buffer.concat([bytes.subarray(0, start), bytes.subarray(start + length)]);
  const [plain, verity] = [sample('plain-gzip'), sample('verity-gzip')];

  it.each([
    ['does not begin with a squashfs', overwritten(plain, 0, 'oops')],
    ['does not begin with a squashfs', overwritten(verity, 0, 'oops')],
    ['its squashfs lacks', without(plain, 200, 4096)],
    ['its squashfs lacks', without(verity, 200, 4096)],
    ['does not fit the hash tree', without(verity, 9000, 1)],
    ['is not valid CMS', overwritten(plain, signatureStart(plain) + 17, '\x7f')],
    ['does not end with a whole signature', Buffer.concat([verity, Buffer.from('\n')])],
    ['has no "compatible"', overwritten(verity, verity.lastIndexOf('compatible='), '#')],
    ['does not fit the format "future"', overwritten(verity, verity.lastIndexOf('format='), 'format=future')],
    ['has no manifest.raucm', Buffer.concat([sample('rootfs'), plain.subarray(signatureStart(plain))])],
  ])('is refused with: %s', async (cause, bytes) => {
    await expect(read(bytes)).rejects.toThrow(BundleError);
    await expect(read(bytes)).rejects.toThrow(cause);
  });

  it.each(['gzip', 'xz', 'zstd'])('is refused if a table is not valid %s', async (name) => {
    const bytes = sample(`plain-${name}`);
    const inodes = Number(bytes.readBigUInt64LE(64));
    await expect(read(overwritten(bytes, inodes + 2, 'oops'))).rejects.toThrow(`is not valid ${name}`);
  });

  it.each(READABLE)('gives an answer or a BundleError, whatever bytes change: %s', async (name) => {
    const intact = sample(name);
    // The image's own bytes are never read, so changes go to the header, the tables and the signature.
    const position = fc.oneof(
      fc.nat(95),
      fc.integer({ min: squashfsEnd(intact) - 700, max: squashfsEnd(intact) }),
      fc.integer({ min: signatureStart(intact), max: intact.length - 1 }),
    );
    const property = fc.asyncProperty(mutantsOf([intact], { places: fc.noBias(position) }), async (bytes) => {
      let total = 0;
      await read(bytes, (length) => (total += length)).catch((error) => expect(error).toBeInstanceOf(BundleError));
      expect(total).toBeLessThan(2 * intact.length);
    });
    await fc.assert(property, fuzzing(300));
  });
});

it("doesn't blame the bundle when the file can't be read", async () => {
  const failure = new Error('EIO');
  await expect(readBundle({ size: 100, read: () => Promise.reject(failure) })).rejects.toBe(failure);
  await expect(readBundle({ size: 100, read: async () => new Uint8Array(1) })).rejects.toThrow('The file changed');
});
