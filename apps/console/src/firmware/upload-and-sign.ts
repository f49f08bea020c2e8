import { sha256 } from '@noble/hashes/sha2.js';
import { call } from '../api/client.ts';
import type { Firmware } from '../api/resources.ts';
import { MAX_KEY_BYTES, signUpload, type Signer } from './signing.ts';
import { digestOf, uploadFile, type Release, type Watcher } from './transfer.ts';

/** Takes a file to finished firmware, signed if there is a signer. Called again, it does only what is left. */
export async function uploadAndSign(
  file: File,
  release: Release,
  { signer, ...watcher }: Watcher & { signer?: Signer },
): Promise<Firmware> {
  const { hardware, slot, version, epoch } = release;
  const { signal } = watcher;
  await requireImage(file);
  const [earlier] = await call('get', '/v2/firmware/list', { hardware, slot, version }, { signal });
  const firmware = earlier ?? (await uploadFile(file, release, watcher));
  if (!earlier && !signer) return firmware;

  watcher.onProgress(file.size);
  const digest = await digestOf(sha256, file, signal);
  if (firmware.content_sha256 !== digest || firmware.content_size !== file.size || firmware.epoch !== epoch) {
    throw new Error(
      earlier
        ? `${slot} ${version} is uploaded already, with other bytes or another epoch. Use a new version.`
        : `The stored image's SHA-256 is ${firmware.content_sha256}, and the file's is ${digest}. Do not roll it out: delete it, and upload it again.`,
    );
  }
  return signer ? signUpload(signer, release, firmware, { file, sha256: digest }, signal) : firmware;
}

export async function requireImage(file: File): Promise<void> {
  if (file.size === 0) throw new Error(`${file.name} is empty, and no device could boot it.`);
  // The key's field is right beside the image's.
  if (file.size <= MAX_KEY_BYTES && /^\s*-----BEGIN [A-Z ]*PRIVATE KEY-----/.test(await file.text()))
    throw new Error(`${file.name} is a private key, not an image. It was not sent.`);
}
