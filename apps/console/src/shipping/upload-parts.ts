import { prepareSigner, type SigningChoice } from '../firmware/signing.ts';
import type { Watcher } from '../firmware/transfer.ts';
import { uploadAndSign } from '../firmware/upload-and-sign.ts';
import type { Part } from './parts.ts';

export function sizeOf(parts: Part[]): number {
  return parts.reduce((sum, { file }) => sum + (file?.size ?? 0), 0);
}

/** Uploads and signs the files of a release, with one progress for them all. Called again, it does what is left. */
export async function uploadParts(
  hardware: string,
  parts: Part[],
  signing: SigningChoice,
  { signal, onProgress }: Watcher,
): Promise<void> {
  if (!parts.some(({ file }) => file)) return;
  const signer = await prepareSigner(hardware, signing);
  // What is stored comes first, so that other bytes under its version are refused before any are sent.
  const ordered = parts.toSorted((one, other) => Number(!one.stored) - Number(!other.stored));
  for (const [index, { file, slot, version, epoch }] of ordered.entries()) {
    if (!file) continue;
    const before = sizeOf(ordered.slice(0, index));
    const release = { hardware, slot, version, epoch: Number(epoch) };
    await uploadAndSign(file, release, { signer, signal, onProgress: (sent) => onProgress(before + sent) });
  }
}
