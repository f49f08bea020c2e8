import { createPrivateKey, createPublicKey, hash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { verifyFirmware } from '@pawl/suit';
import { INSECURE_HOST } from '@pawl/test-servers/browser';
import { runCli } from '../pawl.fixture.ts';
import { button, confirm, field, shows } from './console.fixture.ts';

/** It ends as a verity bundle does: with a signature that holds the manifest, and that signature's length. */
const signature = Buffer.from(`[bundle]\nformat=verity\nverity-hash=${'ab'.repeat(32)}\n`);
const tail = Buffer.concat([signature, Buffer.from([0, 0, 0, 0, 0, 0, 0, signature.length])]);
const image = Buffer.concat([randomBytes(1_100_000), tail]);

export function signingSuite(pawl) {
  const pathOf = (name) => pawl.sandbox.path(`signing-${name}`);
  const publicPem = (key) => readFileSync(pathOf(`${key}.pub.pem`), 'utf8');
  const stored = () => pawl.api.ok('GET firmware/list', { hardware: pawl.hardware });
  const trust = (key) =>
    pawl.api.ok(
      'POST hardware/require_manifests',
      { hardware: pawl.hardware, vendor: 'example.com' },
      { json: [publicPem(key)] },
    );

  beforeAll(async () => {
    writeFileSync(pathOf('image'), image);
    for (const key of ['ed25519', 'p256']) {
      const made = await runCli(pawl.server.env, `suit keygen --algorithm ${key} --output`, pathOf(`${key}.pem`));
      expect(made).toMatchObject({ code: 0 });
    }
  });

  async function openForm(origin = '') {
    const page = await pawl.open(`${origin}/firmware?hardware=${pawl.hardware}`);
    await button(page, 'Upload firmware').click();
    await field(page, 'Image').setInputFiles(pathOf('image'));
    await field(page, 'Version').fill('1');
    return page;
  }
  const chooseKey = (page, name) => field(page, 'Signing key').setInputFiles(pathOf(name));
  async function isRefused(page, words) {
    await button(page, 'Upload').click();
    await shows(page.getByRole('alert'), words);
  }

  /** A way to Pawl that keeps every byte that the browser sends, by connection. */
  async function tap() {
    const [connections, sockets] = [[], []];
    const relay = createServer((socket) => {
      const [chunks, onward] = [[], connect(Number(new URL(pawl.server.storageUrl).port), '127.0.0.1')];
      connections.push(chunks);
      for (const end of [socket, onward]) sockets.push(end.on('error', () => undefined));
      socket
        .on('data', (chunk) => chunks.push(chunk))
        .pipe(onward)
        .pipe(socket);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    pawl.sandbox.adopt({ stop: async () => [relay.close(), ...sockets.map((socket) => socket.destroy())] });
    return { origin: `http://127.0.0.1:${relay.address().port}`, sent: () => Buffer.concat(connections.flat()) };
  }

  it.each(['ed25519', 'p256'])('with a key of %s, which no request and no storage ever holds', async (key) => {
    await trust(key);
    const { origin, sent } = await tap();
    const page = await openForm(origin);
    await page.evaluate(() => {
      const { sign } = SubtleCrypto.prototype;
      SubtleCrypto.prototype.sign = function (algorithm, key, data) {
        globalThis.wasExtractable = key.extractable;
        return sign.call(this, algorithm, key, data);
      };
    });
    await chooseKey(page, `${key}.pem`);
    const attaching = page.waitForRequest(/attach_manifest/);
    await confirm(page, 'Upload');
    await shows(page.getByRole('table'), /rootfs 1 .* Verified/);

    const [{ hardware, version_seq: sequence }] = await stored();
    const release = { vendor: 'example.com', hardware, slot: 'rootfs', version: '1', epoch: 0, sequence };
    const manifest = (await attaching).postDataBuffer();
    const expected = { ...release, size: image.length, sha256: hash('sha256', image) };
    const vouched = await verifyFirmware(manifest, [createPublicKey(publicPem(key))], expected);
    expect(vouched.veritySha256).toBe(hash('sha256', tail));

    const pem = readFileSync(pathOf(`${key}.pem`), 'utf8');
    const secret = Buffer.from(createPrivateKey(pem).export({ format: 'jwk' }).d, 'base64url');
    const spellings = ['hex', 'base64', 'base64url'].map((encoding) => secret.toString(encoding));
    const texts = [...spellings, secret.join(), ...pem.trim().split('\n').slice(1, -1)];
    const storage = [
      await page.context().storageState({ indexedDB: true }),
      await page.evaluate(() => ({ ...sessionStorage })),
    ];
    const seen = Buffer.concat([sent(), Buffer.from(JSON.stringify(storage))]);
    expect([seen.includes(image), seen.includes(manifest)]).toEqual([true, true]);
    expect([secret, ...texts, ...texts.map(encodeURIComponent)].filter((form) => seen.includes(form))).toEqual([]);
    expect(await page.evaluate(() => globalThis.wasExtractable)).toBe(false);
  });

  it('with no wrong key or vendor, and sends nothing then', async () => {
    await trust('ed25519');
    const page = await openForm();
    const commands = [];
    page.on('request', (request) => request.method() === 'GET' || commands.push(request.url()));
    for (const [name, words] of [
      ['p256.pem', /takes manifests from \w{16}, and signing-p256.pem is \w{16}/],
      ['ed25519.pub.pem', 'This is a public key'],
      ['image', 'too large to be a signing key'],
    ]) {
      await chooseKey(page, name);
      await isRefused(page, words);
    }
    await chooseKey(page, 'ed25519.pem');
    for (const [vendor, words] of [
      ['Acme', 'The vendor must be a DNS name'],
      ['example.org', 'takes manifests of the vendor example.com'],
    ]) {
      await field(page, 'Vendor').fill(vendor);
      await isRefused(page, words);
    }
    await field(page, 'Vendor').fill('Example.com');
    await field(page, 'Image').setInputFiles(pathOf('ed25519.pem'));
    await isRefused(page, 'is a private key, not an image');
    expect(commands).toEqual([]);
  });

  it("for no digest but the file's own", async () => {
    await trust('ed25519');
    const page = await openForm();
    await page.route('**/finish?*', async (route) => {
      const firmware = await (await route.fetch()).json();
      await route.fulfill({ json: { ...firmware, content_sha256: '0'.repeat(64) } });
    });
    await chooseKey(page, 'ed25519.pem');
    await isRefused(page, `the file's is ${hash('sha256', image)}`);
    expect((await stored()).map((one) => one.manifest_sha256)).toEqual([undefined]);
  });

  it('that is uploaded already, as the CLI would, and once', async () => {
    const { api, hardware } = pawl;
    await api.upload({ hardware, version: '1' }, image);
    await api.upload({ hardware, version: '2' }, 'other bytes');
    const page = await openForm();
    await chooseKey(page, 'ed25519.pem');
    await field(page, 'Vendor').fill('example.com');
    await field(page, 'Version').fill('2');
    await isRefused(page, 'rootfs 2 is uploaded already, with other bytes');
    await field(page, 'Version').fill('1');
    await confirm(page, 'Upload');

    // The CLI keeps a manifest only if it would have made the same one.
    const flags = `--hardware ${hardware} --slot rootfs --version 1 --vendor example.com --sign-key`;
    const again = await runCli(pawl.server.env, `upload ${flags}`, pathOf('ed25519.pem'), pathOf('image'));
    expect(again).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('It has a manifest already, which stays.'),
    });

    const other = await openForm();
    await chooseKey(other, 'ed25519.pem');
    await field(other, 'Vendor').fill('example.org');
    await isRefused(other, 'It has a manifest of another key or vendor');
    await field(other, 'Vendor').fill('example.com');
    await confirm(other, 'Upload');
  });

  it('only in a secure context, and still uploads in another', async () => {
    const page = await openForm(pawl.server.storageUrl.replace('127.0.0.1', INSECURE_HOST));
    expect(await field(page, 'Signing key').count()).toBe(0);
    await confirm(page, 'Upload', "can't sign, because it is not a secure context");
    expect(await stored()).toMatchObject([{ content_sha256: hash('sha256', image) }]);
  });
}
