import { homedir } from 'node:os';
import type { Hardware, SlotVersion } from '@pawl/api';
import { nameFault, versionFault } from '@pawl/protocol';
import { BundleError, bundleFault, readBundle, type Bundle } from '@pawl/rauc-bundle';
import { quote } from '@pawl/text';
import { warn } from '../terminal/output.ts';
import { ImageFile } from '../uploading/image-file.ts';

const DEFAULT_SLOT = 'rootfs';

/** A file, and the firmware that it is to become. */
export interface Parcel extends SlotVersion {
  path: string;
  size: number;
  bundle?: Bundle;
}

/** Reads `SLOT=FILE` arguments and their bundles. It needs no server. */
export async function readParcels(words: string[], version: string | undefined): Promise<Parcel[]> {
  const named = words.map(slotAndPath);
  for (const [slot, [first, second]] of Map.groupBy(named, ({ slot }) => slot)) {
    if (!first || !second) continue;
    throw new Error(`${first.path} and ${second.path} are both for the slot ${slot}. Write SLOT=FILE for each.`);
  }
  const files = [];
  for (const file of named) files.push({ ...file, ...(await inspect(file.path)) });

  const stated = new Set(files.flatMap(({ bundle }) => bundle?.version ?? []));
  const shared = stated.size === 1 ? [...stated][0] : undefined;
  return files.map((file) => ({ ...file, version: versionOf(file, version, shared) }));
}

export function requireFit(parcels: Parcel[], { hardware, attrs: { compatible } }: Hardware): void {
  for (const { slot, path, bundle } of parcels) {
    const fault = bundle && bundleFault(bundle, { hardware, slot, compatible });
    if (fault) throw new Error(`${path}: ${fault}`);
  }
}

function slotAndPath(word: string): { slot: string; path: string } {
  const [, slot = DEFAULT_SLOT, path = word] = /^([^=/]*)=(.*)$/s.exec(word) ?? [];
  const fault = nameFault(slot);
  if (fault) throw new Error(`The slot in ${quote(word)} ${fault}. If that is a file's name, put ./ before it.`);
  if (path === '') throw new Error(`${quote(word)} names no file. Write ${slot}=FILE, with no space.`);
  // Only some shells expand a "~" that follows a "=".
  return { slot, path: path.replace(/^~(?=\/)/, homedir) };
}

async function inspect(path: string): Promise<Pick<Parcel, 'size' | 'bundle'>> {
  const file = await ImageFile.open(path);
  try {
    const bundle = await readBundle(file);
    if (bundle?.unreadable) warn(`${path} is not checked against the hardware or slot. ${bundle.unreadable}`);
    return { size: file.size, bundle };
  } catch (error) {
    throw error instanceof BundleError ? new Error(`${path}: ${error.message}`) : error;
  } finally {
    await file.close();
  }
}

/** `shared` is the one version that the bundles agree on, if they do. */
function versionOf(
  { path, bundle }: Omit<Parcel, 'version'>,
  given: string | undefined,
  shared: string | undefined,
): string {
  const own = bundle?.version;
  if (given !== undefined && own !== undefined && own !== given) {
    warn(`${path} calls itself ${quote(own)}, and is shipped as ${given}.`);
  }
  const version = given ?? own ?? shared;
  if (version === undefined) {
    throw new Error(
      `Give --version: ${path} ${bundle ? 'states none that can be read' : 'is not a RAUC bundle, so it states none'}.`,
    );
  }
  const fault = versionFault(version);
  if (!fault) return version;
  throw new Error(
    given === undefined ? `Give --version: that of ${path}, ${quote(version)}, ${fault}.` : `--version ${fault}.`,
  );
}
