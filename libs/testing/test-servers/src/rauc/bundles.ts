import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const run = promisify(execFile);

export const COMPATIBLE = 'test-board';

const SUBJECT = '/CN=Pawl tests';

type Files = Record<string, Buffer | Iterable<Buffer>>;

/** A certificate, and real RAUC bundles signed with it. */
export class Signer {
  readonly certificate: string;
  private readonly key: string;

  constructor(private readonly folder: string) {
    this.certificate = join(folder, 'cert.pem');
    this.key = join(folder, 'key.pem');
  }

  async create(): Promise<this> {
    mkdirSync(this.folder, { recursive: true });
    const files = ['-keyout', this.key, '-out', this.certificate];
    await run('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-subj', SUBJECT, ...files]);
    return this;
  }

  /** Its key, in a certificate that ran out in 2021. Only `openssl ca` can set such dates. */
  async expired(): Promise<Signer> {
    const signer = new Signer(mkdtempSync(join(this.folder, 'expired-')));
    copyFileSync(this.key, signer.key);
    const openssl = (line: string): Promise<unknown> => run('openssl', line.split(' '), { cwd: signer.folder });
    const authority = 'database=index\nnew_certs_dir=.\nrand_serial=yes\ndefault_md=sha256\npolicy=any';
    writeFileSync(join(signer.folder, 'index'), '');
    writeFileSync(join(signer.folder, 'ca.cnf'), `[own]\n${authority}\n[any]\ncommonName=supplied\n`);
    await run('openssl', ['req', '-new', '-key', this.key, '-subj', SUBJECT, '-out', join(signer.folder, 'request')]);
    await openssl(
      'ca -batch -notext -config ca.cnf -name own -selfsign -keyfile key.pem -in request -out cert.pem -startdate 20200101000000Z -enddate 20210101000000Z',
    );
    return signer;
  }

  /** Plain bundles, since verity ones need a kernel with device-mapper. `images` are by slot class. */
  bundle(version: string, images: Files, compatible = COMPATIBLE): Promise<string> {
    let manifest = `[update]\ncompatible=${compatible}\nversion=${version}\n[bundle]\nformat=plain\n`;
    const files: Files = {};
    for (const [slotClass, bytes] of Object.entries(images)) {
      files[`${slotClass}.img`] = bytes;
      manifest += `[image.${slotClass}]\nfilename=${slotClass}.img\n`;
    }
    return this.bundleOf(manifest, files, '-noD');
  }

  /** A bundle of any format. `files` are by name. */
  async bundleOf(manifest: string, files: Files, mksquashfsArgs?: string): Promise<string> {
    const content = mkdtempSync(join(this.folder, 'bundle-'));
    for (const [name, bytes] of Object.entries(files)) await writeFile(join(content, name), bytes);
    writeFileSync(join(content, 'manifest.raucm'), manifest);
    const flags = [`--cert=${this.certificate}`, `--key=${this.key}`];
    if (mksquashfsArgs) flags.push(`--mksquashfs-args=${mksquashfsArgs}`);
    await run('rauc', ['bundle', ...flags, content, `${content}.raucb`]);
    rmSync(content, { recursive: true });
    return `${content}.raucb`;
  }
}
