import type { WriteStream } from 'node:fs';
import { mkdir, open, readdir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { checkedKey, ImageStore, isKey, StoreError, WatchedSource, type Area, type ByteRange } from './image-store.ts';

/** Chunks that come during a write go out together in the next, so their source is hashed meanwhile. */
const WRITE_AHEAD_BYTES = 2 * 2 ** 20;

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
      const file = (await open(path, 'w')).createWriteStream({ flush: true, highWaterMark: WRITE_AHEAD_BYTES });
      await pipeline(freedOnceWritten(source, file), file);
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

/** Left to the garbage collector, every 30 MB of chunks would cost a full collection, and more time than their digests. */
async function* freedOnceWritten(chunks: AsyncIterable<Uint8Array>, file: WriteStream): AsyncGenerator<Uint8Array> {
  const pending: { chunk: Uint8Array; end: number }[] = [];
  let end = 0;
  for await (const chunk of chunks) {
    pending.push({ chunk, end: (end += chunk.length) });
    yield chunk;
    const written = pending.findLastIndex((one) => one.end <= file.bytesWritten) + 1;
    for (const { buffer, length } of pending.splice(0, written).map((one) => one.chunk)) {
      if (buffer instanceof ArrayBuffer && length > 0 && length === buffer.byteLength) buffer.transfer(0);
    }
  }
}
