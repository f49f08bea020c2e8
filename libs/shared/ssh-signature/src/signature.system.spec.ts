import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, hash, sign } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { describeWith, Sandbox, SshKeyPair } from '@pawl/test-servers';
import { fuzzing, mutantsOf } from '@pawl/test-servers/mutations';
import * as fc from 'fast-check';
import { parseSshKey, signerOf, SshError } from './index.ts';
import { wireString } from './wire.ts';

const armour = (blob) => `-----BEGIN SSH SIGNATURE-----\n${blob.toString('base64')}\n-----END SSH SIGNATURE-----\n`;
const strings = (...values) => Buffer.concat(values.map(wireString));

/** Anything but an `SshError` is a crash. */
function unlessRefused(read) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof SshError)) throw error;
  }
}

describeWith(['ssh'], "OpenSSH's keys and signatures", () => {
  const sandbox = new Sandbox();
  let count = 0;
  const newKey = (...options) => new SshKeyPair(sandbox.path(`key-${++count}`), ...options);
  afterAll(() => sandbox.close());

  it.each(['ed25519', 'ecdsa -b 256', 'ecdsa -b 384', 'ecdsa -b 521', 'rsa -b 2048'])(
    'knows the signer of %s, and takes no changed byte',
    async (type) => {
      const key = newKey('-t', ...type.split(' '));
      const { fingerprint } = key;
      expect(parseSshKey(key.publicKey)).toMatchObject({ fingerprint, comment: 'a laptop' });
      // Enough for ECDSA to give numbers with and without a sign byte.
      for (let round = 0; round < 8; round++)
        expect(signerOf(key.sign(`${round}`, 'test'), `${round}`, 'test')).toBe(fingerprint);
      const signature = key.sign('hello', 'test', '-O', 'hashalg=sha256');
      expect(signerOf(signature, 'hello', 'test')).toBe(fingerprint);
      expect(() => signerOf(signature, 'hullo', 'test')).toThrow("doesn't match");
      expect(() => signerOf(signature, 'hello', 'git')).toThrow('-n git');

      const blob = Buffer.from(signature.replace(/-----.*-----/g, ''), 'base64');
      const forged = fc.property(mutantsOf([blob]), (mutant) => {
        const signer = unlessRefused(() => signerOf(armour(mutant), 'hello', 'test'));
        return signer !== fingerprint || mutant.equals(blob);
      });
      await fc.assert(forged, fuzzing(400));

      const [name, encoded] = key.publicKey.split(' ');
      const keyBlob = Buffer.from(encoded, 'base64');
      const mistaken = fc.property(mutantsOf([keyBlob]), (mutant) => {
        const parsed = unlessRefused(() => parseSshKey(`${name} ${mutant.toString('base64')}`));
        return parsed?.fingerprint !== fingerprint || mutant.equals(keyBlob);
      });
      await fc.assert(mistaken, fuzzing(200));
    },
  );

  it('takes the signature of a security key that was touched', () => {
    const type = 'sk-ssh-ed25519@openssh.com';
    const { privateKey } = generateKeyPairSync('ed25519');
    const key = strings(type, Buffer.from(privateKey.export({ format: 'jwk' }).x, 'base64url'), 'ssh:');
    const signedWith = (flags) => {
      const data = Buffer.concat([
        Buffer.from('SSHSIG'),
        strings('test', '', 'sha512', hash('sha512', 'hello', 'buffer')),
      ]);
      const tail = Buffer.from([flags, 0, 0, 0, 7]);
      const raw = sign(
        null,
        Buffer.concat([hash('sha256', 'ssh:', 'buffer'), tail, hash('sha256', data, 'buffer')]),
        privateKey,
      );
      const fields = strings(key, 'test', '', 'sha512', Buffer.concat([strings(type, raw), tail]));
      return armour(Buffer.concat([Buffer.from('SSHSIG\0\0\0\x01'), fields]));
    };

    // No such key is at hand, so OpenSSH vouches for the imitation.
    writeFileSync(sandbox.path('sk.sig'), signedWith(1));
    const args = ['-Y', 'check-novalidate', '-n', 'test', '-s', sandbox.path('sk.sig')];
    expect(execFileSync('ssh-keygen', args, { input: 'hello', encoding: 'utf8' })).toContain(
      signerOf(signedWith(1), 'hello', 'test'),
    );
    expect(() => signerOf(signedWith(0), 'hello', 'test')).toThrow('touch');
  });

  it('reads a key as people save it', () => {
    const key = newKey();
    for (const text of [`\r\n# mine\r\n  ${key.publicKey.replace('\n', ' \r\n')}`, key.publicKey.replace(' ', '\t')]) {
      expect(parseSshKey(text)).toEqual(parseSshKey(key.publicKey));
    }
  });

  it('says why it refuses a key', () => {
    const key = newKey();
    const cases = [
      [readFileSync(key.path, 'utf8'), 'is a private key'],
      [execFileSync('ssh-keygen', ['-e', '-f', key.path], { encoding: 'utf8' }), 'ssh-keygen -i'],
      [`from="10.0.0.1" ${key.publicKey}`, 'has options'],
      [key.publicKey.repeat(2), 'one line'],
      [key.publicKey.slice(0, 60), 'cut short'],
      [newKey('-t', 'rsa', '-b', '1024').publicKey, 'RSA needs 2048'],
      ['', 'one line'],
    ];
    for (const [text, cause] of cases) expect(() => parseSshKey(text)).toThrow(cause);
  });
});
