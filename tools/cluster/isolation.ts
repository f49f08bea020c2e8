// Runs programs in namespaces of their own. When the first process ends, the kernel ends the rest and drops their mounts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '@pawl/test-servers';

const CGROUPS = '/sys/fs/cgroup';
const UNSHARE = ['unshare', '--pid', '--kill-child', '--mount-proc', '--uts', '--ipc'];

/** For builds, which fetch packages over the host's network. What they keep in /run and /var/lib is dropped. */
export function runWithOwnMounts(command: string[], signal: AbortSignal): Promise<void> {
  // resolv.conf may be a link into /run.
  const script = `resolver=$(realpath /etc/resolv.conf) servers=$(cat /etc/resolv.conf)
    for folder in /run /var/lib; do mount -t tmpfs tmpfs $folder; done
    mkdir -p /run/lock "$(dirname "$resolver")"
    [ -e "$resolver" ] || echo "$servers" > "$resolver"
    "$@" > /dev/null`;
  return runToEnd([...UNSHARE, 'sh', '-ec', script, 'sh', ...command], signal);
}

/** For the node, which gets a network with no way out, and cgroups of its own. */
export async function runAsNode(scratch: string, command: string[], signal: AbortSignal): Promise<void> {
  const groups = parentGroups().map((parent) => join(parent, `pawl-cluster-${process.pid}`));
  try {
    groups.forEach(makeGroup);
    // Only the node's first process enters them: version 2 must be able to empty the group from inside.
    const enter = 'for group in $0; do echo $$ > $group/cgroup.procs; done; exec unshare --cgroup "$@"';
    const node = ['sh', join(import.meta.dirname, 'node.sh'), scratch, ...command];
    await runToEnd([...UNSHARE, '--net', 'sh', '-ec', enter, groups.join(' '), ...node], signal);
  } finally {
    // A group is busy until the last of its processes has died.
    await eventually(() => groups.filter(existsSync).forEach(removeGroup));
  }
}

async function runToEnd([program = '', ...args]: string[], signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = (): boolean => child.kill('SIGKILL');
  signal.addEventListener('abort', kill);
  child.stdout.pipe(process.stdout);
  child.stderr.pipe(process.stderr);
  // Every process in the namespace may hold these pipes, so "close" waits for them all.
  const [code] = (await once(child, 'close')) as [number | null];
  signal.removeEventListener('abort', kill);
  if (code !== 0) throw new Error('That failed.');
}

/** Version 1 has a tree for each controller, and the node stays within this process's limits. Version 2 allows no such nesting. */
function parentGroups(): string[] {
  if (existsSync(join(CGROUPS, 'cgroup.controllers'))) return [CGROUPS];
  const trees = readFileSync('/proc/self/cgroup', 'utf8').matchAll(/^\d+:(?:name=)?([^:\n]+):(.*)$/gm);
  return [...trees].map(([, controllers = '', path = '']) => join(CGROUPS, controllers, path));
}

function makeGroup(group: string): void {
  mkdirSync(group);
  const set = (name: string, value: () => string | Buffer): void => {
    if (existsSync(join(group, name))) writeFileSync(join(group, name), value());
  };
  // A new cpuset has no processors or memory, and a new group would share the CPU time of one process.
  if (existsSync(join(group, 'tasks')))
    for (const name of ['cpuset.cpus', 'cpuset.mems']) set(name, () => readFileSync(join(group, '..', name)));
  set('cpu.shares', () => '8192');
}

function removeGroup(group: string): void {
  for (const entry of readdirSync(group, { withFileTypes: true }))
    if (entry.isDirectory()) removeGroup(join(group, entry.name));
  rmdirSync(group);
}
