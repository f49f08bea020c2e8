import { md5 } from '@noble/hashes/legacy.js';
import { bytesToHex, type CHash } from '@noble/hashes/utils.js';
import pRetry from 'p-retry';
import { call, urlOf } from '../api/client.ts';
import { isRefusal, readAnswer, type Reply } from '../api/exchange.ts';
import { withKey } from '../api/idempotency.ts';
import type { Firmware, Upload, UploadPart } from '../api/resources.ts';
import { withTicket } from '../session/renewal.ts';
import { ROOT } from '../shell/root.ts';

/** As the pawl command cuts a file, so that either can finish what the other began. */
const PART_BYTES = 8 * 2 ** 20;
/** Hashing this much at a time leaves the page free to answer in between. */
const SLICE_BYTES = 2 ** 20;

export type Release = Pick<Upload, 'hardware' | 'slot' | 'version' | 'epoch'>;

export interface Watcher {
  signal: AbortSignal;
  onProgress: (sentBytes: number) => void;
}

/** Uploads a file part by part, going on from an unfinished upload of the same bytes if there is one. */
export async function uploadFile(file: Blob, release: Release, { signal, onProgress }: Watcher): Promise<Firmware> {
  const upload = await open(file, release, signal);
  const received = new Map(upload.parts.map((part) => [Number(part.part_id), part]));

  const parts: UploadPart[] = [];
  for (let start = 0; start < file.size; start += PART_BYTES) {
    const number = parts.length + 1;
    const watcher = { signal, onProgress: (sent: number) => onProgress(start + sent) };
    parts.push(
      received.get(number) ?? (await retrying(signal, () => send(upload.id, number, partOf(file, number), watcher))),
    );
    onProgress(Math.min(start + PART_BYTES, file.size));
  }
  return retrying(signal, () => call('post', '/v2/firmware/upload/finish', { id: upload.id }, { body: parts, signal }));
}

export function retrying<Result>(signal: AbortSignal, attempt: () => Promise<Result>): Promise<Result> {
  return pRetry(attempt, { signal, retries: 3, shouldRetry: ({ error }) => !isRefusal(error) });
}

async function open(file: Blob, release: Release, signal: AbortSignal): Promise<Upload> {
  const { hardware, slot, version } = release;
  const [earlier] = await call('get', '/v2/firmware/upload/list', { hardware, slot, version }, { signal });
  if (!earlier) return call('put', '/v2/firmware/upload/start', release, { signal });
  if (earlier.epoch === release.epoch && (await isOfFile(earlier, file, signal))) return earlier;
  throw new Error(
    `${earlier.created_by} has begun to upload another image or epoch as ${version}. Discard that upload, or use a new version.`,
  );
}

async function isOfFile({ parts }: Upload, file: Blob, signal: AbortSignal): Promise<boolean> {
  for (const { part_id, content_md5 } of parts) {
    if ((await digestOf(md5, partOf(file, Number(part_id)), signal)) !== content_md5) return false;
  }
  return true;
}

function partOf(file: Blob, number: number): Blob {
  return file.slice((number - 1) * PART_BYTES, number * PART_BYTES);
}

export async function digestOf(hash: CHash, part: Blob, signal: AbortSignal): Promise<string> {
  const digest = hash.create();
  for (let start = 0; start < part.size; start += SLICE_BYTES) {
    digest.update(new Uint8Array(await part.slice(start, start + SLICE_BYTES).arrayBuffer()));
    signal.throwIfAborted();
  }
  return bytesToHex(digest.digest());
}

async function send(id: string, part: number, bytes: Blob, watcher: Watcher): Promise<UploadPart> {
  const url = urlOf('/v2/firmware/upload/add_part', { id, part });
  const digest = await digestOf(md5, bytes, watcher.signal);
  const reply = await withKey([url, digest], (key) =>
    withTicket((ticket = '') =>
      put(url, { authorization: `Bearer ${ticket}`, 'content-md5': digest, 'idempotency-key': key }, bytes, watcher),
    ),
  );
  return readAnswer(reply) as UploadPart;
}

/** By XMLHttpRequest, since fetch tells nothing of a body's progress. */
async function put(url: string, headers: Record<string, string>, bytes: Blob, watcher: Watcher): Promise<Reply> {
  const { signal, onProgress } = watcher;
  signal.throwIfAborted();
  const request = new XMLHttpRequest();
  const abort = (): void => request.abort();
  request.open('PUT', ROOT + url);
  for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
  request.upload.onprogress = ({ loaded }) => onProgress(loaded);
  signal.addEventListener('abort', abort);
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(bytes);
  });
  signal.removeEventListener('abort', abort);
  signal.throwIfAborted();
  return { status: request.status, text: request.responseText };
}
