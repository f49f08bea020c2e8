import { setTimeout as sleep } from 'node:timers/promises';
import { routes, type Firmware, type Upload } from '@pawl/api';
import type { ReleaseId } from '@pawl/events';
import { HttpError } from '../client/http.ts';
import type { StorageClient } from '../client/storage-client.ts';
import { say } from '../terminal/output.ts';
import type { ImageFile } from './image-file.ts';
import { retrying } from './retrying.ts';

/** How long an upload of other bytes is watched for signs of life before it is replaced. */
const WATCH_MS = 5000;

export type Release = ReleaseId & { epoch: number };

/**
 * Finds where an earlier run left off: an upload whose parts are all this file's, or the finished firmware.
 * The server keeps the state, so a run on another machine resumes as well.
 */
export async function openUpload(client: StorageClient, file: ImageFile, release: Release): Promise<Upload | Firmware> {
  // Not retried: a wrong address or token should fail at once.
  const [earlier] = await client.call(routes.listUploads, release);
  if (earlier && (await isOfThisFile(earlier, file, release))) {
    say(`Resuming upload ${earlier.id}: ${earlier.parts.length} of ${file.partCount} parts are there already.`);
    return earlier;
  }
  if (earlier) {
    await requireAbandoned(client, earlier, release);
    say(`Replacing the unfinished upload ${earlier.id}, which holds other bytes or another epoch.`);
    await client.call(routes.deleteUpload, earlier);
  }
  return retrying('the start', () => start(client, file, release));
}

async function requireAbandoned(client: StorageClient, upload: Upload, release: Release): Promise<void> {
  await sleep(WATCH_MS);
  const [later] = await client.call(routes.listUploads, release);
  if (later?.id === upload.id && later.parts.length === upload.parts.length) return;
  throw new Error(
    `${upload.created_by} is uploading another image as version ${upload.version} right now. Use a new version.`,
  );
}

async function start(client: StorageClient, file: ImageFile, release: Release): Promise<Upload | Firmware> {
  try {
    return await client.call(routes.startUpload, release);
  } catch (error) {
    if (!(error instanceof HttpError) || error.status !== 409) throw error;
    // An earlier attempt may have got through although its answer didn't.
    const [upload] = await client.call(routes.listUploads, release);
    if (upload && (await isOfThisFile(upload, file, release))) return upload;
    const [firmware] = await client.call(routes.listFirmware, release);
    if (firmware?.epoch !== release.epoch || firmware.pruned_at || !(await holdsFile(firmware, file))) throw error;
    say('This very image is uploaded already.');
    return firmware;
  }
}

export async function holdsFile({ content_size, content_sha256 }: Firmware, file: ImageFile): Promise<boolean> {
  return content_size === file.size && content_sha256 === (await file.sha256());
}

async function isOfThisFile({ epoch, parts }: Upload, file: ImageFile, release: Release): Promise<boolean> {
  if (epoch !== release.epoch) return false;
  for (const { part_id, content_md5 } of parts) {
    const number = Number(part_id);
    if (number > file.partCount || !(await file.withPart(number, ({ md5 }) => md5 === content_md5))) return false;
  }
  return true;
}
