import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import type { Firmware } from '@pawl/api';
import { Client, PAWL, Program, type Sandbox } from '@pawl/test-servers';
import type { Figure } from './figure.ts';
import { memory, peakMemory, peakMemoryUntilExit } from './memory.ts';
import { randomChunks } from './random-chunks.ts';

/** One past what 32 bits can count. */
const SIZE = 2 ** 32 + 1;
export const MEMORY_GOAL = 400e6;

export async function uploadToFolder(sandbox: Sandbox): Promise<Figure[]> {
  const image = sandbox.path('image');
  await writeFile(image, randomChunks(SIZE), { flush: true });
  const yardstick = await timed(() => hashAndCopy(image, sandbox.path('copy')));
  await rm(sandbox.path('copy'));

  const server = await sandbox.serve();
  await new Client(server).ok('POST hardware/create', { hardware: 'board' });
  const idle = peakMemory(server.program.pid);

  const cli = new Program(
    [...PAWL, 'upload', '--hardware', 'board', '--slot', 'rootfs', '--version', '1', image],
    server.env,
  );
  const uploaded = await timed(() => peakMemoryUntilExit(cli));
  if ((await cli.exited) !== 0) throw new Error(`The upload failed: ${cli.stderr}`);

  const serverPeak = peakMemory(server.program.pid);
  await requireSameBytes(JSON.parse(cli.stdout) as Firmware, SIZE, yardstick.result);
  const speed = yardstick.seconds / uploaded.seconds;
  return [
    memory('The CLI, peak memory', uploaded.result, MEMORY_GOAL),
    memory('The server, peak memory', serverPeak, MEMORY_GOAL),
    { what: 'The server, against its memory before the upload', value: (serverPeak / idle).toFixed(2) },
    { what: `Uploading ${SIZE} bytes`, value: `${uploaded.seconds.toFixed(1)} s` },
    {
      what: 'Its speed, against hashing and copying the file',
      value: speed.toFixed(2),
      goal: { text: '0.5 or more', isMet: speed >= 0.5 },
    },
  ];
}

/** Takes MD5 and SHA-256, and returns the latter. */
async function hashAndCopy(from: string, to: string): Promise<string> {
  const [md5, sha256] = [createHash('md5'), createHash('sha256')];
  const chunks = createReadStream(from, { highWaterMark: 2 ** 20 }).on('data', (chunk) => {
    md5.update(chunk);
    sha256.update(chunk);
  });
  await writeFile(to, chunks.pause(), { flush: true });
  return sha256.digest('hex');
}

export async function requireSameBytes(
  { download_url, content_size }: Firmware,
  size: number,
  sha256: string,
): Promise<void> {
  const digest = createHash('sha256');
  for await (const chunk of (await fetch(download_url)).body as AsyncIterable<Uint8Array>) digest.update(chunk);
  if (content_size !== size || digest.digest('hex') !== sha256) throw new Error('The download differs from the file.');
}

export async function timed<Result>(work: () => Promise<Result>): Promise<{ result: Result; seconds: number }> {
  const start = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - start) / 1000 };
}
