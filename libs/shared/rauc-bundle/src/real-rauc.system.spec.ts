import { execFileSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeWith, Signer } from '@pawl/test-servers';
import { read, signatureStart, squashfsEnd } from './source.fixture.ts';

describeWith(['rauc'], 'bundles that RAUC makes', () => {
  const IMAGE = { 'a.img': randomBytes(600_000) };
  const ROOTFS = '[image.rootfs]\nfilename=a.img\n';
  let folder, signer;
  const manifestOf = (format, rest = ROOTFS) =>
    `[update]\ncompatible=board\nversion=2.0\n[bundle]\nformat=${format}\n${rest}`;
  const run = (program, ...words) => execFileSync(program, words, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  const rauc = (...words) => run('rauc', `--keyring=${signer.certificate}`, ...words);

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'pawl-bundles-'));
    signer = await new Signer(folder).create();
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  async function expectAsRaucReads(path, format) {
    const { compatible, version, hooks, images } = JSON.parse(rauc('info', '--output-format=json', path));
    expect(await read(readFileSync(path))).toEqual({
      format,
      compatible,
      version: version ?? undefined,
      slotClasses: [...new Set(images.flatMap(Object.keys))],
      hasInstallCheck: hooks.includes('install-check'),
    });
  }

  it.each([
    ['plain', undefined],
    ['plain', '-comp xz'],
    ['plain', '-comp zstd -Xcompression-level 19 -b 1M'],
    ['plain', '-noI -noD -noF'],
    ['plain', '-no-fragments'],
    ['plain', '-nopad'],
    ['verity', undefined],
    ['verity', '-comp zstd'],
  ])('reads a %s one made with %s, and refuses every part of it cut short', async (format, args) => {
    const path = await signer.bundleOf(manifestOf(format), IMAGE, args);
    await expectAsRaucReads(path, format);
    const bytes = readFileSync(path);
    const signature = signatureStart(bytes);
    for (const cut of [300_000, squashfsEnd(bytes), signature - 5000, signature, signature + 99, -8, -1])
      await expect(read(bytes.subarray(0, cut))).rejects.toThrow('truncated');
  });

  it.each(['plain', 'verity'])('reads variants, several images, a hook and odd text in a %s one', async (format) => {
    const manifest = [
      `[update]\ncompatible=\\s"Büro" #1; a=b\\\\c \n[bundle]\nformat=${format}`,
      '[hooks]\nfilename=hook\nhooks=install-check',
      ...['rootfs.a', 'rootfs.b', 'appfs'].map((name) => `[image.${name}]\nfilename=a.img`),
    ].join('\n');
    await expectAsRaucReads(await signer.bundleOf(manifest, { ...IMAGE, hook: Buffer.from('#!/bin/sh\n') }), format);
  });

  it.each(['gzip', 'xz', 'zstd'])('finds a manifest of several blocks among many files, with %s', async (name) => {
    const names = Array.from({ length: 700 }, (_, index) => createHash('md5').update(`${index}`).digest('hex'));
    const files = { ...IMAGE, ...Object.fromEntries(names.map((file) => [file, randomBytes(3000)])) };
    const images = names.slice(0, 60).map((file) => `[image.c${file}]\nfilename=${file}\n`);
    const args = `-comp ${name} -b 4096 -always-use-fragments`;
    await expectAsRaucReads(await signer.bundleOf(manifestOf('plain', images.join('')), files, args), 'plain');
  });

  it.each(['lz4', 'lzo'])('names the compression %s, and still sees a cut signature', async (name) => {
    const plain = readFileSync(await signer.bundleOf(manifestOf('plain'), IMAGE, `-comp ${name}`));
    expect((await read(plain)).unreadable).toContain(name);
    const verity = readFileSync(await signer.bundleOf(manifestOf('verity'), IMAGE, `-comp ${name}`));
    await expect(read(verity.subarray(0, -100))).rejects.toThrow('truncated');
  });

  it("doesn't take a filter of xz for damage", async () => {
    // Calls to one address, which the filter makes alike, so that mksquashfs prefers it.
    const code = Buffer.alloc(20_000, 0xe8);
    for (let at = 0; at < code.length; at += 5) code.writeInt32LE(-at, at + 1);
    const path = await signer.bundleOf(manifestOf('plain'), { ...IMAGE, code }, '-comp xz -Xbcj x86');
    expect((await read(readFileSync(path))).unreadable).toContain('filter of xz');
  });

  it('reads a crypt bundle until it is encrypted for its devices', async () => {
    const path = await signer.bundleOf(manifestOf('crypt'), IMAGE);
    await expectAsRaucReads(path, 'crypt');
    rauc('encrypt', `--to=${signer.certificate}`, path, 'encrypted.raucb');
    const bundle = await read(readFileSync(join(folder, 'encrypted.raucb')));
    expect(bundle).toEqual({ format: 'crypt', slotClasses: [], unreadable: 'It is encrypted.' });
  });

  it.each(['plain', 'verity'])('reads little of a large %s one', async (format) => {
    let total = 0;
    const path = await signer.bundleOf(manifestOf(format), { 'a.img': randomBytes(8_000_000) }, '-noD');
    expect((await read(readFileSync(path), (length) => (total += length))).version).toBe('2.0');
    expect(total).toBeLessThan(10_000);
  });

  it('passes file systems, even with a manifest in a folder', async () => {
    mkdirSync(join(folder, 'root/etc'), { recursive: true });
    writeFileSync(join(folder, 'root/etc/manifest.raucm'), manifestOf('plain'));
    run('mke2fs', '-t', 'ext4', '-d', 'root', 'ext4.img', '2M');
    const compressions = ['gzip', 'xz', 'zstd', 'lz4'];
    for (const name of compressions) run('mksquashfs', 'root', `${name}.img`, '-comp', name);
    for (const name of ['ext4', ...compressions])
      expect(await read(readFileSync(join(folder, `${name}.img`)))).toBeUndefined();
  });
});
