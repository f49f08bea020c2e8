import { createHash, hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import type { Firmware } from '@pawl/api';
import { Client, PAWL, Program, type Sandbox } from '@pawl/test-servers';
import { Minio } from '@pawl/test-servers/minio';
import { Client as S3Client } from 'minio';
import { percentile, ratio, type Figure } from './figure.ts';
import { memory, peakMemory } from './memory.ts';
import { randomChunks } from './random-chunks.ts';
import { MEMORY_GOAL, requireSameBytes, timed } from './upload.ts';

const SIZE = 2 ** 29;
const ROUNDS = 3;
/** As `pawl upload` has them. */
const [PART_BYTES, PARALLEL] = [8 * 2 ** 20, 4];
const BUCKET = 'firmware';

interface S3 {
  port: number;
  accessKey: string;
  secretKey: string;
  region?: string;
}

export async function uploadToRadosgw(sandbox: Sandbox): Promise<Figure[]> {
  return compare(sandbox, await sandbox.s3(3 * ROUNDS * SIZE));
}

export async function uploadToMinio(sandbox: Sandbox): Promise<Figure[]> {
  return compare(sandbox, await sandbox.adopt(new Minio(sandbox.path('minio'))).start());
}

async function compare(sandbox: Sandbox, { port, accessKey, secretKey, region = 'us-east-1' }: S3): Promise<Figure[]> {
  const image = sandbox.path('image');
  await writeFile(image, randomChunks(SIZE), { flush: true });
  const s3 = new S3Client({ endPoint: '127.0.0.1', port, useSSL: false, accessKey, secretKey, region });
  const server = await sandbox.serve([], {
    PAWL_S3_URL: `http://${accessKey}:${encodeURIComponent(secretKey)}@127.0.0.1:${port}/${BUCKET}?region=${region}`,
  });
  await new Client(server).ok('POST hardware/create', { hardware: 'board' });

  async function throughPawl(version: string): Promise<Firmware> {
    const line = ['upload', '--hardware', 'board', '--slot', 'rootfs', '--version', version, image];
    const cli = new Program([...PAWL, ...line], server.env);
    if ((await cli.exited) !== 0) throw new Error(`The upload failed: ${cli.stderr}`);
    return JSON.parse(cli.stdout) as Firmware;
  }

  const rounds = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const plain = await timed(() => plainUpload(s3, image, `plain/${round}`));
    rounds.push({ plain: plain.seconds, ...(await timed(() => throughPawl(String(round)))) });
  }
  const sha256 = createHash('sha256');
  for await (const chunk of createReadStream(image) as AsyncIterable<Buffer>) sha256.update(chunk);
  for (const { result } of rounds.slice(-1)) await requireSameBytes(result, SIZE, sha256.digest('hex'));

  const median = (samples: number[]): string => `${percentile(samples, 50).toFixed(1)} s`;
  return [
    memory('The server, peak memory', peakMemory(server.program.pid), MEMORY_GOAL),
    { what: 'A plain multipart upload of 512 MiB', value: median(rounds.map(({ plain }) => plain)) },
    { what: 'pawl upload', value: median(rounds.map(({ seconds }) => seconds)) },
    ratio(
      'Its speed, against the plain upload',
      rounds.map(({ plain, seconds }) => plain / seconds),
      0.6,
    ),
  ];
}

/** Straight from the file to S3. The client's own `fPutObject` sends one part at a time, and would flatter Pawl. */
async function plainUpload(s3: S3Client, path: string, objectName: string): Promise<void> {
  await using file = await open(path);
  const uploadId = await s3.initiateNewMultipartUpload(BUCKET, objectName, {});
  const parts: { part: number; etag?: string }[] = [];
  async function sendParts(buffer: Buffer): Promise<void> {
    while (parts.length < SIZE / PART_BYTES) {
      const entry: (typeof parts)[number] = { part: parts.length + 1 };
      parts.push(entry);
      await file.read({ buffer, position: (entry.part - 1) * PART_BYTES });
      const query = `partNumber=${entry.part}&uploadId=${encodeURIComponent(uploadId)}`;
      const headers = { 'content-md5': hash('md5', buffer, 'base64') };
      const request = { method: 'PUT', bucketName: BUCKET, objectName, query, headers };
      entry.etag = (await s3.makeRequestAsyncOmit(request, buffer)).headers.etag;
    }
  }
  await Promise.all(Array.from({ length: PARALLEL }, () => sendParts(Buffer.alloc(PART_BYTES))));
  await s3.completeMultipartUpload(BUCKET, objectName, uploadId, parts);
}
