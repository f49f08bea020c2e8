import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { globSync, readlinkSync } from 'node:fs';
import { promisify } from 'node:util';

const UNSHARE = ['--net', '--mount', '--propagation=private'];
/** Set for the copy of this program that runs inside. */
const INSIDE = 'FAULTS_IN_NAMESPACES';

export const FAKETIME = globSync('/usr/{lib,lib64,lib/*}/faketime/libfaketimeMT.so.1')[0];

/** What a fault needs beyond processes to kill. A run sets up only what its faults need. */
export type Need = 'network' | 'disks' | 'clocks';

/** Why this machine can't give it, if it can't. */
export function lackOf(need: Need): string | undefined {
  if (!isInside()) return 'it needs root, and "unshare --net --mount" and "ip" must work (apt install iproute2)';
  if (need === 'clocks' && !FAKETIME) return 'libfaketime is not installed (apt install libfaketime)';
  const nat = 'table ip t { chain c { type nat hook output priority 0; ct mark 1 tcp dport 1 redirect to :2; }; }';
  if (need === 'network' && !works('nft', '--check', nat)) {
    return 'it needs nft (apt install nftables), and a kernel with connection tracking and NAT';
  }
  return undefined;
}

/**
 * Starts this program again in network and mount namespaces of its own, and ends with it. It returns in that copy, or
 * where there can be no such namespaces.
 */
export async function enterNamespaces(): Promise<void> {
  if (process.env[INSIDE]) {
    await alter('ip', 'link', 'set', 'lo', 'up');
    // Killed processes leave their shared memory there.
    await alter('mount', '-t', 'tmpfs', 'shm', '/dev/shm');
    return;
  }
  if (!works('unshare', ...UNSHARE, 'ip', 'link', 'set', 'lo', 'up')) return;
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  const copy = spawn('unshare', [...UNSHARE, ...command], { stdio: 'inherit', env: { ...process.env, [INSIDE]: '1' } });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => copy.kill(signal));
  const [code] = (await once(copy, 'exit')) as [number | null];
  process.exit(code ?? 1);
}

/** Every change to the network or the mounts goes through here, so that none can reach the host's. */
export async function alter(program: string, ...args: string[]): Promise<string> {
  if (!isInside()) throw new Error(`The run may use ${program} only in namespaces of its own.`);
  return (await promisify(execFile)(program, args)).stdout;
}

function isInside(): boolean {
  const isOwn = (kind: string): boolean =>
    readlinkSync(`/proc/self/ns/${kind}`) !== readlinkSync(`/proc/${process.ppid}/ns/${kind}`);
  return process.env[INSIDE] !== undefined && ['net', 'mnt'].every(isOwn);
}

function works(program: string, ...args: string[]): boolean {
  return spawnSync(program, args).status === 0;
}
