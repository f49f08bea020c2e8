// Just enough of squashfs 4.0 to read a small file from the top folder.
import { concat, firstPart, readWithin, textOf, uint, type ByteSource } from './bytes.ts';
import { decompress } from './decompress.ts';
import { BundleError, damaged } from './errors.ts';

const SUPERBLOCK_BYTES = 96;
const METADATA_BLOCK_BYTES = 8192;
const MAX_LISTING_BYTES = 1024 * 1024;
const MAX_FILE_BYTES = 1024 * 1024;

const INODE = { folder: 1, file: 2, largeFolder: 8, largeFile: 9 };
const INODE_HEADER_BYTES = 16;
const NO_FRAGMENT = 0xffffffff;
const FRAGMENT_ENTRY_BYTES = 16;
/** Flags in a block's length, for a block that is stored as it is. */
const RAW_METADATA = 0x8000;
const RAW_DATA = 0x1000000;

/** A metadata block, by its distance from the start of its table, and a position among its unpacked bytes. */
export interface Place {
  block: number;
  offset: number;
}

/** Gives the next bytes of a table. */
type Take = (length: number) => Promise<Uint8Array>;

export class Squashfs {
  /** The length that it states for itself, without padding. */
  readonly size: number;
  private readonly file: ByteSource;
  private readonly blockSize: number;
  private readonly compression: number;
  private readonly top: Place;
  private readonly tables: Record<'inodes' | 'folders' | 'fragments', number>;

  /** Undefined if the file doesn't begin as a squashfs. */
  static async open(file: ByteSource): Promise<Squashfs | undefined> {
    const head = await readWithin(file, 0, Math.min(file.size, SUPERBLOCK_BYTES));
    if (textOf(head.subarray(0, 4)) !== 'hsqs') return undefined;
    if (head.length < SUPERBLOCK_BYTES) throw new BundleError('The file is truncated: it ends in its squashfs header.');
    const [blockSize, blockLog, major] = [uint(head, 12, 4), uint(head, 22, 2), uint(head, 28, 2)];
    const isSound = major === 4 && blockLog >= 12 && blockLog <= 20 && blockSize === 2 ** blockLog;
    return isSound ? new Squashfs(file, head) : undefined;
  }

  private constructor(file: ByteSource, head: Uint8Array) {
    this.size = uint(head, 40, 8);
    this.file = firstPart(file, Math.min(file.size, this.size));
    this.blockSize = uint(head, 12, 4);
    this.compression = uint(head, 20, 2);
    this.top = { offset: uint(head, 32, 2), block: uint(head, 34, 4) };
    this.tables = { inodes: uint(head, 64, 8), folders: uint(head, 72, 8), fragments: uint(head, 80, 8) };
  }

  /** The inode of an entry of the top folder. */
  async find(name: string): Promise<Place | undefined> {
    const listing = await this.topListing();
    for (let at = 0; at < listing.length;) {
      // Entries come in runs, whose inodes share a block. Counts and lengths are stored less one.
      const [count, block] = [uint(listing, at, 4) + 1, uint(listing, at + 4, 4)];
      at += 12;
      for (let index = 0; index < count; index++) {
        const end = at + 8 + uint(listing, at + 6, 2) + 1;
        if (end > listing.length) throw damaged('the list of files in its squashfs is broken');
        if (textOf(listing.subarray(at + 8, end)) === name) return { block, offset: uint(listing, at, 2) };
        at = end;
      }
    }
    return undefined;
  }

  async read(inode: Place): Promise<Uint8Array> {
    const take = this.metadata(this.tables.inodes, inode);
    const { start, size, fragment, offset } = await fileInode(take);
    if (size > MAX_FILE_BYTES) throw damaged(`its squashfs gives ${size} bytes for a small file`);

    // The last part of a file may share a block, called a fragment, with other files.
    const tail = fragment === NO_FRAGMENT ? 0 : size % this.blockSize;
    const parts: Uint8Array[] = [];
    for (let done = 0, at = start; done < size - tail; done += this.blockSize) {
      const stored = uint(await take(4), 0, 4);
      parts.push((await this.dataBlock(at, stored)).subarray(0, size - done));
      at += stored % RAW_DATA;
    }
    if (tail > 0) parts.push((await this.fragment(fragment)).subarray(offset, offset + tail));

    const bytes = concat(parts);
    if (bytes.length !== size) throw damaged('a file in its squashfs lacks some of its bytes');
    return bytes;
  }

  private async topListing(): Promise<Uint8Array> {
    const { size, ...place } = await folderInode(this.metadata(this.tables.inodes, this.top));
    if (size > MAX_LISTING_BYTES) throw damaged(`its squashfs gives ${size} bytes for its list of files`);
    // The size counts three bytes for "." and "..", which aren't stored.
    return this.metadata(this.tables.folders, place)(Math.max(0, size - 3));
  }

  private async fragment(index: number): Promise<Uint8Array> {
    const position = index * FRAGMENT_ENTRY_BYTES;
    const pointer = this.tables.fragments + 8 * Math.floor(position / METADATA_BLOCK_BYTES);
    const block = uint(await readWithin(this.file, pointer, 8), 0, 8);
    const entry = await this.metadata(0, { block, offset: position % METADATA_BLOCK_BYTES })(FRAGMENT_ENTRY_BYTES);
    return this.dataBlock(uint(entry, 0, 8), uint(entry, 8, 4));
  }

  private metadata(table: number, { block, offset }: Place): Take {
    let [next, start] = [table + block, offset];
    let bytes: Uint8Array = new Uint8Array();
    return async (length) => {
      while (bytes.length < start + length) {
        if (bytes.length % METADATA_BLOCK_BYTES !== 0) throw damaged('a table of its squashfs ends too soon');
        const stored = uint(await readWithin(this.file, next, 2), 0, 2);
        const unpacked = await this.block(next + 2, stored, RAW_METADATA, METADATA_BLOCK_BYTES);
        bytes = concat([bytes, unpacked]);
        next += 2 + (stored % RAW_METADATA);
      }
      start += length;
      return bytes.subarray(start - length, start);
    };
  }

  private dataBlock(start: number, stored: number): Promise<Uint8Array> {
    return this.block(start, stored, RAW_DATA, this.blockSize);
  }

  private async block(start: number, stored: number, rawFlag: number, limit: number): Promise<Uint8Array> {
    const length = stored % rawFlag;
    if (length > limit) throw damaged('a block of its squashfs is too long');
    const packed = await readWithin(this.file, start, length);
    const bytes = stored & rawFlag ? packed : await decompress(this.compression, packed, limit);
    if (bytes.length === 0) throw damaged('a block of its squashfs is empty');
    return bytes;
  }
}

async function folderInode(take: Take): Promise<Place & { size: number }> {
  const type = uint(await take(INODE_HEADER_BYTES), 0, 2);
  if (type === INODE.folder) {
    const body = await take(16);
    return { block: uint(body, 0, 4), size: uint(body, 8, 2), offset: uint(body, 10, 2) };
  }
  if (type !== INODE.largeFolder) throw damaged('its squashfs has no top folder');
  const body = await take(24);
  return { size: uint(body, 4, 4), block: uint(body, 8, 4), offset: uint(body, 18, 2) };
}

async function fileInode(take: Take): Promise<Record<'start' | 'size' | 'fragment' | 'offset', number>> {
  const type = uint(await take(INODE_HEADER_BYTES), 0, 2);
  if (type === INODE.file) {
    const body = await take(16);
    return { start: uint(body, 0, 4), fragment: uint(body, 4, 4), offset: uint(body, 8, 4), size: uint(body, 12, 4) };
  }
  if (type !== INODE.largeFile) throw damaged('its squashfs has something else where a file should be');
  const body = await take(40);
  return { start: uint(body, 0, 8), size: uint(body, 8, 8), fragment: uint(body, 28, 4), offset: uint(body, 32, 4) };
}
