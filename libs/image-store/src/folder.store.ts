import { mkdir, open, readdir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { checkedKey, ImageStore, isKey, StoreError, WatchedSource, type Area, type ByteRange } from './image-store.ts';
import { writeChunks } from './write-chunks.ts';

export class FolderStore extends ImageStore {
  constructor(private readonly root: string) {
    super();
  }

  async prepare(): Promise<void> {
    for (const area of ['images', 'parts']) await mkdir(join(this.root, area), { recursive: true });
  }

  /** Writes in place: nothing refers to a key until its put has resolved. */
  async put(key: string, bytes: AsyncIterable<Uint8Array>, size: number): Promise<void> {
    const path = this.pathOf(key);
    const source = new WatchedSource(bytes, size);
    try {
      await writeChunks(path, source);
      await using folder = await open(dirname(path));
      await folder.sync();
    } catch (cause) {
      await rm(path, { force: true });
      throw source.failure ?? new StoreError(`Can't write ${key}`, { cause });
    }
  }

  async read(key: string, range?: ByteRange): Promise<Readable> {
    const file = await open(this.pathOf(key)).catch((cause: unknown) => {
      throw new StoreError(`Can't read ${key}`, { cause });
    });
    return file.createReadStream({ ...range, highWaterMark: 256 * 1024 });
  }

  async size(key: string): Promise<number | undefined> {
    try {
      return (await stat(this.pathOf(key))).size;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  }

  async list(area: Area): Promise<string[]> {
    return (await readdir(join(this.root, area))).map((name) => `${area}/${name}`).filter(isKey);
  }

  async remove(key: string): Promise<void> {
    await rm(this.pathOf(key), { force: true });
  }

  private pathOf(key: string): string {
    return join(this.root, checkedKey(key));
  }
}
