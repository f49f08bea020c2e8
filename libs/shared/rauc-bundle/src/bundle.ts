// A bundle is a squashfs, then a hash tree unless it is plain, then a signature. A crypt bundle's squashfs is encrypted.
import { quote } from '@pawl/text/display';
import { firstPart, type ByteSource } from './bytes.ts';
import { BundleError, damaged, Unreadable } from './errors.ts';
import { parseManifest, type Manifest } from './manifest.ts';
import { cmsAt, readSignature } from './signature.ts';
import { Squashfs } from './squashfs.ts';

export interface Bundle {
  format: 'plain' | 'verity' | 'crypt';
  compatible?: string;
  version?: string;
  /** Each class once, however many variants or artifacts it has. Empty if the bundle is unreadable. */
  slotClasses: string[];
  /** Whether a hook of its own decides which boards it fits, in place of `compatible`. */
  hasInstallCheck?: boolean;
  /** A sentence on why the manifest can't be read here, though nothing seems wrong with the bundle. */
  unreadable?: string;
}

const MANIFEST = 'manifest.raucm';
const BLOCK_BYTES = 4096;
const HASHES_PER_BLOCK = BLOCK_BYTES / 32;

/** Undefined for a file that is no bundle. Throws a BundleError for one that is truncated or damaged. */
export async function readBundle(file: ByteSource): Promise<Bundle | undefined> {
  const signature = await readSignature(file);
  if (!signature) {
    await refuseTruncated(file);
    return undefined;
  }
  if (signature.isEncrypted) return { format: 'crypt', slotClasses: [], unreadable: 'It is encrypted.' };
  const payload = firstPart(file, signature.start);
  return signature.content ? readVerity(payload, parseManifest(signature.content)) : readPlain(payload);
}

async function readPlain(payload: ByteSource): Promise<Bundle> {
  const squashfs = await wholeSquashfs(payload);
  try {
    const inode = await squashfs.find(MANIFEST);
    if (!inode) throw damaged(`it has no ${MANIFEST}`);
    const manifest = parseManifest(await squashfs.read(inode));
    if (manifest.format !== 'plain') throw wrongFormat(manifest);
    return bundleOf('plain', manifest);
  } catch (error) {
    if (error instanceof Unreadable) return { format: 'plain', slotClasses: [], unreadable: error.message };
    throw error;
  }
}

async function readVerity(payload: ByteSource, manifest: Manifest): Promise<Bundle> {
  const { format, veritySize } = manifest;
  if (format !== 'verity' && format !== 'crypt') throw wrongFormat(manifest);
  const size = payload.size - veritySize;
  if (!(veritySize > 0 && size > 0 && size % BLOCK_BYTES === 0))
    throw damaged('its length does not fit the hash tree that its manifest describes');
  if (format === 'verity') await wholeSquashfs(firstPart(payload, size));
  return bundleOf(format, manifest);
}

function bundleOf(format: Bundle['format'], { compatible, version, slotClasses, hasInstallCheck }: Manifest): Bundle {
  return { format, compatible, version, slotClasses, hasInstallCheck };
}

function wrongFormat({ format }: Manifest): BundleError {
  return damaged(`its signature does not fit the format ${quote(format)} that its manifest names`);
}

async function wholeSquashfs(payload: ByteSource): Promise<Squashfs> {
  const squashfs = await Squashfs.open(payload);
  if (!squashfs) throw damaged('it does not begin with a squashfs');
  if (squashfs.size > payload.size) throw damaged(`its squashfs lacks ${squashfs.size - payload.size} bytes`);
  return squashfs;
}

/** Without its end, a bundle looks like a root file system. Its manifest gives it away, or the start of its signature. */
async function refuseTruncated(file: ByteSource): Promise<void> {
  const squashfs = await Squashfs.open(file);
  if (!squashfs) return;
  // The names of the files come last, so this may be no bundle. It can't be mounted in either case.
  if (squashfs.size > file.size)
    throw new BundleError(`The file is truncated: it has ${file.size} bytes, and its squashfs needs ${squashfs.size}.`);
  if ((await hasManifest(squashfs)) ?? (await isFollowedBySignature(file, squashfs)))
    throw new BundleError('The bundle is truncated, or its end is damaged: it does not end with a whole signature.');
}

/** Undefined if the names of its files can't be read. */
async function hasManifest(squashfs: Squashfs): Promise<boolean | undefined> {
  try {
    return (await squashfs.find(MANIFEST)) !== undefined;
  } catch (error) {
    if (error instanceof Unreadable || error instanceof BundleError) return undefined;
    throw error;
  }
}

async function isFollowedBySignature(file: ByteSource, squashfs: Squashfs): Promise<boolean> {
  const blocks = Math.ceil(squashfs.size / BLOCK_BYTES);
  const [ifPlain, ifVerity] = [blocks * BLOCK_BYTES, (blocks + hashTreeBlocks(blocks)) * BLOCK_BYTES];
  return ((await cmsAt(file, ifPlain)) ?? (await cmsAt(file, ifVerity))) !== undefined;
}

function hashTreeBlocks(blocks: number): number {
  const above = Math.ceil(blocks / HASHES_PER_BLOCK);
  return blocks <= 1 ? 0 : above + hashTreeBlocks(above);
}
