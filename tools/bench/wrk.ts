import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findOnPath, freePort } from '@pawl/embedded';
import { Program, type Sandbox } from '@pawl/test-servers';

export const run = promisify(execFile);

export function requireWrk(): void {
  if (!findOnPath('wrk') || !findOnPath('taskset')) throw new Error('It needs Linux and wrk (apt install wrk).');
}

/** Sends the requests of a file (see requests.lua) from the second core, over 64 connections. All must succeed. */
export async function wrk(
  url: string,
  requests: string,
  seconds: number,
): Promise<{ count: number; rate: number; bytes: number }> {
  const command = [
    'wrk',
    '-t1',
    '-c64',
    `-d${seconds}s`,
    '-s',
    join(import.meta.dirname, 'requests.lua'),
    url,
    '--',
    requests,
  ];
  const { stdout } = await run('taskset', ['--cpu-list', '1', ...command]);
  const [count = 0, microseconds = 0, bytes = 0, failed] =
    /^result (.*)/m.exec(stdout)?.[1]?.split(' ').map(Number) ?? [];
  if (failed !== 0) throw new Error(`Some requests failed:\n${stdout}`);
  return { count, rate: count / (microseconds / 1e6), bytes };
}

export async function startBareServer(sandbox: Sandbox, body: string): Promise<{ url: string; pid: number }> {
  const port = await freePort();
  const server = sandbox.adopt(
    new Program([process.execPath, join(import.meta.dirname, 'bare-server.ts'), String(port), body]),
  );
  await server.waitFor(/listening/);
  return { url: `http://127.0.0.1:${port}`, pid: server.pid };
}
