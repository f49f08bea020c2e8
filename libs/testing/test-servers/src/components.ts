import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findNatsServer, findOnPath, findPostgres } from '@pawl/local-backends';
import { hasLastRelease } from './last-release.ts';
import { REPOSITORY, SMALL_AGENT } from './program.ts';
import { findSystemPostgres } from './system-postgres.ts';

/** Recordings of other projects' programs, which are not ours to ship. */
export const VECTORS = join(REPOSITORY, '../shared/vectors');

export const HELM = 'helm';

const QEMU_U_BOOT = '/usr/lib/u-boot/qemu_arm/u-boot.bin';

function programs(...names: string[]): () => boolean {
  return () => names.every(findOnPath);
}

/** The headless shell comes first: the whole browser builds a window for each profile, which doubles a test's cost. */
export function findChromium(): string | undefined {
  return findOnPath('chromium-headless-shell') ?? findOnPath('chromium');
}

const COMPONENTS = {
  postgres: { isPresent: () => !!findPostgres(), why: 'there is no Postgres 15 or later' },
  systemPostgres: {
    isPresent: () => !!findSystemPostgres(),
    why: "Debian's Postgres is not installed (apt install postgresql)",
  },
  nats: { isPresent: () => !!findNatsServer(), why: 'there is no nats-server on the PATH' },
  s3: {
    isPresent: programs('radosgw', 'radosgw-admin', 'ceph', 'ceph-mon', 'ceph-osd', 'monmaptool'),
    why: 'radosgw is not installed (apt install radosgw ceph-mon ceph-osd)',
  },
  minio: {
    isPresent: programs('minio'),
    why: 'MinIO is not on the PATH (micromamba install -c conda-forge minio-server)',
  },
  pgbouncer: { isPresent: programs('pgbouncer'), why: 'PgBouncer is not on the PATH (apt install pgbouncer)' },
  nginx: { isPresent: programs('nginx'), why: 'nginx is not on the PATH (apt install nginx-light)' },
  tinyproxy: { isPresent: programs('tinyproxy'), why: 'tinyproxy is not installed (apt install tinyproxy-bin)' },
  shell: {
    isPresent: programs('bash', 'curl', 'openssl', 'ps'),
    why: 'bash, curl, openssl or ps is not installed (apt install bash curl openssl procps)',
  },
  terminal: {
    isPresent: programs('bash', 'zsh', 'tmux'),
    why: 'bash, zsh or tmux is not installed (apt install bash zsh tmux)',
  },
  ssh: {
    isPresent: programs('ssh-keygen', 'ssh-agent', 'ssh-add'),
    why: 'OpenSSH is not installed (apt install openssh-client)',
  },
  rauc: {
    isPresent: programs('rauc', 'dbus-daemon', 'mksquashfs', 'mkenvimage', 'fw_setenv', 'openssl'),
    why: 'RAUC is not installed (apt install rauc rauc-service dbus squashfs-tools u-boot-tools libubootenv-tool openssl)',
  },
  swupdate: {
    isPresent: programs('swupdate', 'cpio', 'openssl'),
    why: 'SWUpdate is not installed (apt install swupdate cpio openssl, after masking its services as .ci/run does)',
  },
  uboot: {
    isPresent: () => programs('qemu-system-arm', 'mkimage', 'mke2fs')() && existsSync(QEMU_U_BOOT),
    why: 'U-Boot for QEMU is not installed (apt install u-boot-qemu u-boot-tools qemu-system-arm e2fsprogs)',
  },
  smallAgent: {
    isPresent: () => existsSync(SMALL_AGENT),
    why: 'the small agent is not built (npm run build:small-agent says what it needs)',
  },
  lastRelease: {
    isPresent: hasLastRelease,
    why: "this clone's history lacks the last release (git fetch --unshallow)",
    isOptional: true,
  },
  strace: { isPresent: programs('strace'), why: 'strace is not installed (apt install strace)' },
  promtool: { isPresent: programs('promtool'), why: 'promtool is not installed (apt install prometheus)' },
  deviceShells: {
    isPresent: programs('dash', 'busybox', 'shellcheck'),
    why: 'dash, busybox or shellcheck is not installed (apt install dash busybox shellcheck)',
  },
  chromium: {
    isPresent: () => findChromium() !== undefined,
    why: 'Chromium is not on the PATH (apt install chromium-headless-shell)',
  },
  deviceTree: { isPresent: programs('dtc', 'fdtget'), why: 'dtc is not installed (apt install device-tree-compiler)' },
  systemd: { isPresent: programs('systemd-analyze'), why: 'systemd-analyze is not installed (apt install systemd)' },
  helm: {
    isPresent: () => programs(HELM)() && existsSync(join(REPOSITORY, 'infra/helm/checks/node_modules')),
    why: "Helm (conda-forge's kubernetes-helm) or the Kubernetes schemas (npm ci --prefix infra/helm/checks) are missing",
  },
  git: {
    isPresent: () => programs('git')() && existsSync(join(REPOSITORY, '.git')),
    why: 'this is no git clone, or git is not installed (apt install git)',
  },
  compose: { isPresent: programs('docker-compose'), why: 'Compose is not installed (apt install docker-compose)' },
  vectors: {
    isPresent: () => existsSync(VECTORS),
    why: 'there is no outside test data in ../shared/vectors',
    isOptional: true,
  },
  root: {
    isPresent: () => process.getuid?.() === 0,
    why: 'this is not root, who alone can mount files and switch users',
    isOptional: true,
  },
};

export type Component = keyof typeof COMPONENTS;

/** What `npm start` sets up, and test data that a test can do without. */
const FOR_QUICK_TESTS: Component[] = ['postgres', 'nats', 'vectors'];

type Describe = ((name: string, tests: () => void) => void) & { skip: Describe };

/** `TIER` comes from jest.config.js. */
type JestGlobals = { describe: Describe; TIER: 'quick' | 'system' };

/** What this machine lacks, each with the way to get it. */
export function missingComponents(): string[] {
  return Object.values(COMPONENTS).flatMap(({ isPresent, why }) => (isPresent() ? [] : [why]));
}

/** A `describe` for tests that need real components. A missing one fails a quick test, and in CI a system test too. */
export function describeWith(needed: Component[], name: string, tests: () => void): void {
  const { describe, TIER } = globalThis as unknown as JestGlobals;
  const beyond = needed.filter((key) => !FOR_QUICK_TESTS.includes(key));
  if (TIER === 'quick' && beyond.length > 0) {
    throw new Error(
      `"${name}" needs ${beyond.join(' and ')}, and "npm test" has only Postgres and NATS. Move it to a *.system.spec.ts.`,
    );
  }
  const missing = needed.map((key) => COMPONENTS[key]).filter(({ isPresent }) => !isPresent());
  if (missing.length === 0) return describe(name, tests);
  const required = missing.find((component) => !('isOptional' in component));
  if (required && (TIER === 'quick' || process.env.CI)) throw new Error(`"${name}" must run, but ${required.why}.`);
  // The system tests have said it at their start.
  if (TIER === 'quick') process.stderr.write(`Skipped "${name}": ${missing.map(({ why }) => why).join()}.\n`);
  describe.skip(name, tests);
}
