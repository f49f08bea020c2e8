import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { REPOSITORY } from './program.ts';

/** The commit of release 0.1.0. */
export const LAST_RELEASE = 'adccaecfaa6e0195e13bf42fd9941fb972ff4482';

const BUILD = 'git -C "$0" archive "$1" | tar -x && npm run setup && touch built';

export function hasLastRelease(): boolean {
  return spawnSync('git', ['-C', REPOSITORY, 'cat-file', '-e', LAST_RELEASE]).status === 0;
}

/** A folder with the last release, built from this clone's history. The first call takes a minute or so. */
export async function buildLastRelease(): Promise<string> {
  const folder = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'pawl-releases', LAST_RELEASE);
  mkdirSync(folder, { recursive: true });
  if (existsSync(join(folder, 'built'))) return folder;
  // npm passes its own project on to children.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|cache))|NX_|INSIDE_PAWL)/.test(name)),
  );
  const script = `[ -e built ] || { ${BUILD}; }`;
  await promisify(execFile)('flock', ['.', 'sh', '-ec', script, REPOSITORY, LAST_RELEASE], { cwd: folder, env });
  return folder;
}
