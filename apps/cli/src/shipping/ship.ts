import {
  formatSlotVersions,
  routes,
  type Firmware,
  type Hardware,
  type QueryInput,
  type Routes,
  type Shipment,
} from '@pawl/api';
import prettyBytes from 'pretty-bytes';
import { StorageClient } from '../client/storage-client.ts';
import { planQuery, type PlanFlags } from '../commands/plan-options.ts';
import { epochOf, type UploadFlags } from '../commands/upload-options.ts';
import { say } from '../terminal/output.ts';
import { ImageFile } from '../uploading/image-file.ts';
import { holdsFile } from '../uploading/open-upload.ts';
import { retrying } from '../uploading/retrying.ts';
import { prepareSigner, signUpload } from '../uploading/signing.ts';
import { uploadImage } from '../uploading/upload-image.ts';
import { conclude } from './conclude.ts';
import { readParcels, requireFit, type Parcel } from './parcels.ts';

export interface StartFlags extends PlanFlags {
  percent?: number;
  only?: string;
  wait?: boolean;
  dryRun?: boolean;
}

interface ShipFlags extends StartFlags, UploadFlags {
  hardware: string;
  branch: string;
  version?: string;
  steppingStone?: boolean;
}

/** All that could refuse the release is asked before the first byte is sent. The server keeps all the state. */
export async function ship(words: string[], flags: ShipFlags): Promise<void> {
  const { hardware, branch, steppingStone: stepping_stone } = flags;
  const start = startQuery(flags);
  const [parcels, epoch] = [await readParcels(words, flags.version), await epochOf(flags)];
  const query = { hardware, branch, firmware: formatSlotVersions(parcels), stepping_stone, ...start };

  const client = new StorageClient();
  const forecast = await client.call(routes.ship, { ...query, dry_run: true, epoch });
  const [known] = (await client.call(routes.listHardware, { hardware })) as [Hardware];
  requireFit(parcels, known);
  const signer = await prepareSigner(client, hardware, flags);
  const uploaded = new Map<Parcel, Firmware | undefined>();
  for (const parcel of parcels) uploaded.set(parcel, await earlierUpload(client, hardware, parcel, epoch));
  if (!signer && known.manifest_keys.length > 0 && uploaded.values().some((firmware) => !firmware?.manifest_sha256)) {
    throw new Error(
      `${hardware} takes only firmware that ${known.manifest_keys.join(' or ')} has signed. Give --sign-key.`,
    );
  }
  if (flags.dryRun) return conclude(client, () => Promise.resolve(withUploads(forecast, uploaded)), flags);

  for (const [{ slot, version, path }, earlier] of uploaded) {
    const release = { hardware, slot, version, epoch };
    say(earlier ? `${slot} ${version} is uploaded already.` : `Uploading ${path} as ${slot} ${version}.`);
    const firmware = earlier ?? (await uploadImage(client, path, release, flags.parallel));
    if (signer) await signUpload(client, signer, release, firmware, path);
  }
  await conclude(client, () => retrying('the rollout', () => client.call(routes.ship, query)), flags);
}

export async function promote(flags: StartFlags & { rolloutId: number; to: string }): Promise<void> {
  const query = { rollout_id: flags.rolloutId, to: flags.to, ...startQuery(flags), dry_run: flags.dryRun };
  const client = new StorageClient();
  await conclude(client, () => client.call(routes.promoteRollout, query), flags);
}

function startQuery(flags: StartFlags): Omit<QueryInput<Routes['promoteRollout']>, 'rollout_id' | 'to'> {
  return { percent: flags.percent, only: flags.only, ...planQuery(flags) };
}

async function earlierUpload(
  client: StorageClient,
  hardware: string,
  parcel: Parcel,
  epoch: number,
): Promise<Firmware | undefined> {
  const { slot, version, path } = parcel;
  const [firmware] = await client.call(routes.listFirmware, { hardware, slot, version });
  if (!firmware) return undefined;
  const file = await ImageFile.open(path);
  const isSame = await holdsFile(firmware, file).finally(() => file.close());
  if (isSame && firmware.epoch === epoch) return firmware;
  throw new Error(
    `${hardware} has a ${slot} ${version} already, with ${isSame ? `epoch ${firmware.epoch}` : `other bytes than ${path}`}. ` +
      'Firmware never changes, so use a new version.',
  );
}

function withUploads(forecast: Shipment, uploaded: Map<Parcel, Firmware | undefined>): Shipment {
  const missing = [...uploaded].flatMap(([{ path, size }, firmware]) =>
    firmware ? [] : [`${path} (${prettyBytes(size)})`],
  );
  const uploads = missing.length > 0 ? `${new Intl.ListFormat('en').format(missing)} would be uploaded. ` : '';
  return { ...forecast, detail: uploads + forecast.detail };
}
