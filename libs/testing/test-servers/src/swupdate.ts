import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Program } from './program.ts';

const NOBODY = 65_534;
const REVISION = '1.0';

/** What the device's start script passes to `--confirm`, from the bootloader's `ustate`. */
const CONFIRM = { nothing: '', success: '--confirm 2', failure: '--confirm 3' };

export interface HawkbitConfig {
  url: string;
  tenant: string;
  id: string;
  targettoken: string;
}

/** Makes .swu files, signed with CMS as Debian's build demands. */
export class SwuSigner {
  readonly certificate: string;

  constructor(private readonly folder: string) {
    const uses = '-addext keyUsage=digitalSignature -addext extendedKeyUsage=emailProtection';
    this.openssl(`req -x509 -newkey rsa:2048 -nodes -subj /CN=tests ${uses} -keyout swu.key -out swu.pem`);
    this.certificate = readFileSync(join(folder, 'swu.pem'), 'utf8');
  }

  /** It writes `image` to the file "partition" in the folder where SWUpdate runs, on boards of that revision. */
  swu(version: string, image: Buffer, revision = REVISION): Buffer {
    const entry = `filename = "image"; type = "raw"; device = "partition"; sha256 = "${hash('sha256', image)}";`;
    writeFileSync(join(this.folder, 'image'), image);
    writeFileSync(
      join(this.folder, 'sw-description'),
      `software = { version = "${version}"; hardware-compatibility = ["${revision}"]; images = ({ ${entry} }); };`,
    );
    this.openssl(
      'cms -sign -binary -outform DER -signer swu.pem -inkey swu.key -in sw-description -out sw-description.sig',
    );
    return execFileSync('cpio', ['--create', '--format=crc', '--quiet'], {
      cwd: this.folder,
      input: 'sw-description\nsw-description.sig\nimage\n',
      maxBuffer: Infinity,
    });
  }

  private openssl(line: string): void {
    execFileSync('openssl', line.split(' '), { cwd: this.folder, stdio: 'pipe' });
  }
}

/**
 * Real SWUpdate, set up for hawkBit. It never runs as root, so it can neither reboot the machine nor write its disks.
 * Its sockets are in its own folder, out of reach of a `swupdate-progress` that would reboot for it.
 */
export class SwupdateDevice {
  /** Not in a sandbox's folder, which only its owner may enter. */
  private readonly folder = mkdtempSync(join(tmpdir(), 'pawl-swupdate-'));
  private readonly user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  private program: Program | undefined;

  constructor(
    private readonly hawkbit: HawkbitConfig,
    certificate: string,
  ) {
    if (new URL(hawkbit.url).hostname !== '127.0.0.1') throw new Error(`${hawkbit.url} is not on loopback.`);
    writeFileSync(this.path('certificate'), certificate);
    writeFileSync(this.path('partition'), '');
  }

  get partition(): Buffer {
    return readFileSync(this.path('partition'));
  }

  get wantsReboot(): boolean {
    return existsSync(this.path('reboot'));
  }

  get output(): string {
    return this.program?.output ?? '';
  }

  /** Starts it afresh, as a system that has these attributes and this to say of its last update. */
  async boot(attributes: Record<string, string>, confirm: keyof typeof CONFIRM = 'nothing'): Promise<this> {
    await this.powerOff();
    rmSync(this.path('reboot'), { force: true });
    writeFileSync(this.path('swupdate.cfg'), this.config(attributes));
    for (const name of ['', ...readdirSync(this.folder)]) {
      if (this.user) chownSync(this.path(name), this.user.uid, this.user.gid);
    }
    this.program = new Program(
      ['swupdate', '--file', 'swupdate.cfg', '--hwrevision', `board:${REVISION}`, '-u', CONFIRM[confirm]],
      { TMPDIR: this.folder, no_proxy: '*' },
      { cwd: this.folder, detached: true, ...this.user },
    );
    await this.program.waitFor(/SWUPDATE running/);
    return this;
  }

  async stop(): Promise<void> {
    await this.powerOff();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async powerOff(): Promise<void> {
    const { program } = this;
    this.program = undefined;
    try {
      // The whole group, since the hawkBit client is a child process.
      if (program) process.kill(-program.pid, 'SIGKILL');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
    await program?.exited;
  }

  private config(attributes: Record<string, string>): string {
    const fields = (values: object): string =>
      Object.entries(values)
        .map(([key, value]) => `${key} = ${JSON.stringify(value)};`)
        .join(' ');
    const globals = {
      'public-key-file': 'certificate',
      bootloader: 'none',
      postupdatecmd: 'touch reboot',
      loglevel: 3,
    };
    const identify = Object.entries(attributes).map(([name, value]) => `{ ${fields({ name, value })} }`);
    return [
      `globals: { ${fields(globals)} };`,
      `identify: (${identify.join(', ')});`,
      `suricatta: { ${fields({ ...this.hawkbit, retry: 3, retrywait: 1 })} };`,
    ].join('\n');
  }

  private path(name: string): string {
    return join(this.folder, name);
  }
}
