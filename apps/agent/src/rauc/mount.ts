import { existsSync } from 'node:fs';
import { mkdir, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { withOutput, type Log } from '@pawl/agent-core';
import { run, type Finished } from '../ports/command.ts';

const UNMOUNT_MS = 60_000;
/** The agent may be confined where RAUC's service is not. */
const NOT_ALLOWED = /operation not permitted|permission denied/i;

/**
 * Mounts a bundle as an install would, which takes SquashFS, loop devices and perhaps dm-verity. Only a real try can
 * tell, since the kernel may load each of them on demand. `folder` is made for it, and removed again.
 */
export async function tryMount(folder: string, mount: () => Promise<Finished>, log: Log): Promise<void> {
  const untried = (why: string): void =>
    log('warning', `Whether this system can mount a bundle is not checked: ${why}`);
  if (process.getuid?.() !== 0) return untried('the agent is not root.');

  // An agent that was killed here has left its mount.
  await clear(folder);
  await mkdir(folder, { recursive: true });
  const { code, stderr, summary, tail } = await mount();
  if (!(await clear(folder)))
    log('warning', `${folder} can't be unmounted and removed, which may hold up the next update.`);
  if (code === 0) return;
  if (!NOT_ALLOWED.test(stderr)) throw withOutput(new Error(`rauc mount ${summary}`), tail);
  untried(`rauc mount ${summary}`);
}

/** Each step fails when there is nothing to undo, so only the outcome counts. */
async function clear(folder: string): Promise<boolean> {
  const point = join(folder, 'bundle');
  await run(['umount', point], UNMOUNT_MS).catch(() => undefined);
  for (const path of [point, folder]) await rmdir(path).catch(() => undefined);
  return !existsSync(folder);
}
