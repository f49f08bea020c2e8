import { createHash, hash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { MAX_IMAGE_BYTES } from '@pawl/rules';

/** A resumed upload must cut the file as the first run did, so this depends on nothing. 10,000 parts hold any image. */
const PART_BYTES = 8 * 2 ** 20;

export interface FilePart {
  number: number;
  bytes: Buffer;
  md5: string;
}

export class ImageFile {
  readonly size: number;
  readonly partCount: number;
  private readonly spare: Buffer[] = [];

  private constructor(
    private readonly path: string,
    private readonly handle: FileHandle,
    private readonly opened: Stats,
  ) {
    this.size = opened.size;
    this.partCount = Math.ceil(opened.size / PART_BYTES);
  }

  static async open(path: string): Promise<ImageFile> {
    const stats = await stat(path).catch((cause: unknown) => {
      throw new Error(`Can't read ${path}`, { cause });
    });
    if (!stats.isFile()) throw new Error(`${path} is not a regular file.`);
    if (stats.size === 0) throw new Error(`${path} is empty, and no device could boot it.`);
    if (stats.size > MAX_IMAGE_BYTES) throw new Error(`${path} has ${stats.size} bytes, and the limit is 64 GiB.`);
    return new ImageFile(path, await open(path), stats);
  }

  /** Lends a part to `use`. Its buffer is reused afterwards, which keeps memory flat. */
  async withPart<Result>(number: number, use: (part: FilePart) => Result | Promise<Result>): Promise<Result> {
    const start = (number - 1) * PART_BYTES;
    const buffer = this.spare.pop() ?? Buffer.allocUnsafe(PART_BYTES);
    const bytes = buffer.subarray(0, Math.min(PART_BYTES, this.size - start));
    for (let filled = 0; filled < bytes.length;) {
      const { bytesRead } = await this.handle.read(bytes, filled, bytes.length - filled, start + filled);
      if (bytesRead === 0) throw this.changed();
      filled += bytesRead;
    }
    const result = await use({ number, bytes, md5: hash('md5', bytes) });
    this.spare.push(buffer);
    return result;
  }

  async read(position: number, length: number): Promise<Buffer> {
    const { buffer, bytesRead } = await this.handle.read({ buffer: Buffer.alloc(length), position });
    return buffer.subarray(0, bytesRead);
  }

  async sha256(): Promise<string> {
    const digest = createHash('sha256');
    const buffer = Buffer.allocUnsafe(2 ** 20);
    for (let position = 0; ;) {
      const { bytesRead } = await this.handle.read({ buffer, position });
      if (bytesRead === 0) return digest.digest('hex');
      digest.update(buffer.subarray(0, bytesRead));
      position += bytesRead;
    }
  }

  /** A build that is still writing the file would give an image that is half old and half new. */
  async requireUnchanged(): Promise<void> {
    const { size, mtimeMs } = await this.handle.stat();
    if (size !== this.size || mtimeMs !== this.opened.mtimeMs) throw this.changed();
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private changed(): Error {
    return new Error(`${this.path} changed while it was being uploaded. Run the command again once it is complete.`);
  }
}
