// What the cluster needs of the machine that it runs on.
import { hash } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { findOnPath } from '@pawl/local-backends';
import { madeOnce, run } from '../board/host.ts';

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'pawl-cluster');

/** None of these packages starts a service. */
const SOURCES = {
  'sudo apt install': { ip: 'iproute2', nft: 'nftables', debootstrap: 'debootstrap', git: 'git' },
  'micromamba install -c conda-forge': {
    'kube-apiserver': 'kubernetes-server=1.34',
    kubelet: 'kubernetes-node=1.34',
    kubectl: 'kubernetes-client=1.34',
    etcd: 'etcd',
    helm: 'kubernetes-helm',
    buildah: 'buildah',
    minio: 'minio-server',
  },
};

/** Installing containerd or nginx would start it, so these are only unpacked. buildah won't run without netavark. */
const UNPACKED = ['containerd', 'runc', 'containernetworking-plugins', 'nginx', 'netavark'];

/** Why this machine can't run the cluster. */
export function hostFaults(): string[] {
  if (process.arch !== 'x64' || !findOnPath('apt-get')) return ['The cluster needs Debian 12 on x86_64.'];
  const faults = Object.entries(SOURCES).flatMap(([command, packages]) => {
    const missing = Object.entries(packages).filter(([program]) => !findOnPath(program));
    const [programs, sources] = [missing.map(([program]) => program), missing.map(([, source]) => source)];
    return missing.length > 0 ? `The PATH lacks ${programs.join(', ')}. Run: ${command} ${sources.join(' ')}` : [];
  });
  if (process.getuid?.() !== 0) faults.push('The cluster needs root. Run: sudo env "PATH=$PATH" npm run cluster');
  return faults;
}

/** A folder in the user's cache, named after all that goes into it. It replaces older ones, since images are large. */
export function cached(name: string, inputs: string[], fill: (draft: string) => Promise<unknown>): Promise<string> {
  const key = hash('sha256', JSON.stringify(inputs)).slice(0, 16);
  return madeOnce(join(CACHE, name, key), async (draft) => {
    await fill(draft);
    for (const older of readdirSync(join(CACHE, name)).filter((entry) => !entry.startsWith(key)))
      rmSync(join(CACHE, name, older), { recursive: true, force: true });
  });
}

/** Puts the unpacked programs first on the PATH. */
export async function unpackPrograms(): Promise<void> {
  const folder = await cached('programs', UNPACKED, async (draft) => {
    await run(['apt-get', '-qq', 'download', ...UNPACKED], { cwd: draft }).catch((cause: unknown) => {
      throw new Error(`apt can't fetch the cluster's packages. Try: sudo apt update\n${String(cause)}`);
    });
    for (const deb of readdirSync(draft)) {
      await run(['dpkg-deb', '--extract', deb, '.'], { cwd: draft });
      rmSync(join(draft, deb));
    }
  });
  const folders = ['usr/bin', 'usr/sbin', 'usr/lib/cni'].map((name) => join(folder, name));
  process.env.PATH = [...folders, process.env.PATH].join(delimiter);
  process.env.CONTAINERS_HELPER_BINARY_DIR = join(folder, 'usr/lib/podman');
}
