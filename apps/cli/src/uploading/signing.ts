import type { KeyObject } from 'node:crypto';
import { routes, type Firmware } from '@pawl/api';
import { keyId, signFirmware, vendorFault } from '@pawl/suit';
import type { StorageClient } from '../client/storage-client.ts';
import { readSigningKey } from '../suit/key-files.ts';
import { say } from '../terminal/output.ts';
import type { Release } from './open-upload.ts';
import { retrying } from './retrying.ts';

export interface Signer {
  key: KeyObject;
  vendor: string;
}

/** Whatever would stop the signing is found before any byte is sent. */
export async function prepareSigner(
  client: StorageClient,
  hardware: string,
  flags: { signKey?: string; vendor?: string },
): Promise<Signer | undefined> {
  if (flags.signKey === undefined) {
    if (flags.vendor !== undefined) throw new Error('--vendor goes into a manifest, so it needs --sign-key.');
    return undefined;
  }
  const key = await readSigningKey(flags.signKey);
  const [known] = await client.call(routes.listHardware, { hardware });
  if (known?.manifest_keys.length && !known.manifest_keys.includes(keyId(key))) {
    throw new Error(
      `${hardware} takes manifests from ${known.manifest_keys.join(' or ')}, and ${flags.signKey} is ${keyId(key)}.`,
    );
  }
  const vendor = flags.vendor?.toLowerCase() ?? known?.vendor;
  if (vendor === undefined)
    throw new Error('--sign-key needs --vendor: the DNS name that your agents have as their vendor.');
  const fault = vendorFault(vendor);
  if (fault) throw new Error(`--vendor ${fault}.`);
  if (vendor !== (known?.vendor ?? vendor))
    throw new Error(`${hardware} takes manifests of the vendor ${String(known?.vendor)}.`);
  return { key, vendor };
}

/** Of the server's word, only `version_seq` is signed unchecked: `uploadImage` has compared the rest with the file. */
export async function signUpload(
  client: StorageClient,
  signer: Signer,
  release: Release,
  firmware: Firmware,
): Promise<Firmware> {
  if (firmware.manifest_sha256) {
    say('It has a manifest already, which stays.');
    return firmware;
  }
  const { content_size: size, content_sha256: sha256, version_seq: sequence } = firmware;
  const bytes = signFirmware({ ...release, vendor: signer.vendor, size, sha256, sequence }, signer.key);
  const signed = await retrying('the manifest', () => client.call(routes.attachManifest, release, { bytes }));
  say(`Signed with ${keyId(signer.key)}, as sequence number ${sequence}.`);
  return signed;
}
