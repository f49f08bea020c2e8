import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { readVeritySignature } from '@pawl/protocol/verity-signature';
import { importWebKey, vendorFault, type WebKey } from '@pawl/suit/portable';
import { call } from '../api/client.ts';
import type { Firmware } from '../api/resources.ts';
import { retrying, type Release } from './transfer.ts';

/** Far more than any key in PEM takes. */
export const MAX_KEY_BYTES = 64 * 1024;

/** What `SigningFields` collects. Without a vendor, the hardware's is taken. */
export interface SigningChoice {
  keyFile?: File;
  vendor?: string;
}

export interface Signer {
  key: WebKey;
  vendor: string;
}

/** Finds whatever would stop the signing, so call it before any byte is sent. One signer serves any number of files. */
export async function prepareSigner(hardware: string, choice: SigningChoice): Promise<Signer | undefined> {
  const { keyFile } = choice;
  if (!keyFile) return undefined;
  if (keyFile.size > MAX_KEY_BYTES) throw new Error(`${keyFile.name} is too large to be a signing key.`);
  const key = await importWebKey(await keyFile.text());

  const [known] = await call('get', '/v2/hardware/list', { hardware });
  if (known?.manifest_keys.length && !known.manifest_keys.includes(key.id)) {
    throw new Error(
      `${hardware} takes manifests from ${known.manifest_keys.join(' or ')}, and ${keyFile.name} is ${key.id}.`,
    );
  }
  const vendor = choice.vendor?.trim().toLowerCase() ?? known?.vendor ?? '';
  const fault = vendorFault(vendor);
  if (fault) throw new Error(`The vendor ${fault}.`);
  if (known?.vendor && vendor !== known.vendor)
    throw new Error(`${hardware} takes manifests of the vendor ${known.vendor}.`);
  return { key, vendor };
}

/** A file of the user's, with the digest that this page has computed. */
export interface Image {
  file: Blob;
  sha256: string;
}

/** Of the server's word, only `version_seq` is signed. */
export async function signUpload(
  { key, vendor }: Signer,
  release: Release,
  firmware: Firmware,
  { file, sha256 }: Image,
  signal: AbortSignal,
): Promise<Firmware> {
  const read = async (start: number, length: number): Promise<Uint8Array> =>
    new Uint8Array(await file.slice(start, start + length).arrayBuffer());
  const veritySha256 = (await readVeritySignature(file.size, read))?.sha256;
  const sequence = firmware.version_seq;
  const body = await key.signFirmware({ ...release, vendor, size: file.size, sha256, sequence, veritySha256 });
  if (firmware.manifest_sha256) return keepManifest(firmware, body, key);

  const { hardware, slot, version } = release;
  return retrying(signal, () =>
    call('post', '/v2/firmware/attach_manifest', { hardware, slot, version }, { body, signal }),
  );
}

/** An Ed25519 key signs the same way each time. Of a P-256 key's manifest, only the server can say that it is ours. */
function keepManifest(firmware: Firmware, ours: Uint8Array, key: WebKey): Firmware & { warning?: string } {
  if (firmware.manifest_sha256 === bytesToHex(sha256(ours)) || firmware.signed_by === key.id) return firmware;
  if (!firmware.signed_by && key.kind === 'p256')
    return { ...firmware, warning: 'It has a manifest already, which stays, and may be of another key.' };
  throw new Error('It has a manifest of another key or vendor, and gets no other. Upload the image as a new version.');
}
