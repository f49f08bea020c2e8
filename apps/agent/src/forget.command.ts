import { askToForget, describeImages, forget, readState } from '@pawl/agent-core';
import { FolderDisk } from '@pawl/safe-file';
import type { Config } from './config.ts';

export async function forgetVersion(
  config: Config,
  what: { slot?: string; version?: string; sequence?: boolean },
): Promise<void> {
  if (what.version === undefined && !what.sequence) throw new Error('forget needs --version or --sequence.');
  const disk = new FolderDisk(config.state_dir);
  const { state } = await readState(disk);
  if (what.version !== undefined && forget(state, what).bad.length === state.bad.length) {
    const known = state.bad.map(({ images }) => describeImages(images)).join('; ');
    throw new Error(`${what.version} is not remembered as bad. ${known ? `These are: ${known}.` : 'No version is.'}`);
  }
  await askToForget(disk, what);
  console.log('Forgotten. The agent acts on it at its next poll.');
}
