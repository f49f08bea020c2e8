import { appendFile, mkdir, open, readdir, rename, rm, stat, statfs, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '@pawl/text';
import type { Disk } from './disk.ts';

const CHUNK_BYTES = 64 * 1024;

/** A real folder, which is created by the first write. */
export class FolderDisk implements Disk {
  constructor(private readonly folder: string) {}

  pathOf(name: string): string {
    return join(this.folder, name);
  }

  async size(name: string): Promise<number | undefined> {
    return (await stat(this.pathOf(name)).catch(ifMissing))?.size;
  }

  read(name: string): AsyncIterable<Uint8Array> {
    return readChunks(this.pathOf(name));
  }

  append(name: string, bytes: Uint8Array): Promise<void> {
    return appendFile(this.pathOf(name), bytes);
  }

  async truncate(name: string, size: number, mode?: number): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    await withFile(this.pathOf(name), 'a', (file) => file.truncate(size), mode);
  }

  async sync(name: string): Promise<void> {
    // A new file is only safe once its folder is too.
    for (const path of [this.pathOf(name), this.folder]) await withFile(path, 'r', (file) => file.sync());
  }

  async rename(from: string, to: string): Promise<void> {
    await rename(this.pathOf(from), this.pathOf(to));
    await withFile(this.folder, 'r', (folder) => folder.sync());
  }

  remove(name: string): Promise<void> {
    return rm(this.pathOf(name), { force: true });
  }

  async list(): Promise<string[]> {
    return (await readdir(this.folder).catch(ifMissing)) ?? [];
  }

  async freeBytes(): Promise<number> {
    await mkdir(this.folder, { recursive: true });
    const { bavail, bsize } = await statfs(this.folder);
    return bavail * bsize;
  }
}

/** Reads a file or a device of any size through one buffer. */
export async function* readChunks(path: string): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (;;) {
      const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES, null);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

export async function withFile<Result>(
  path: string,
  flags: string,
  use: (file: FileHandle) => Promise<Result>,
  mode?: number,
): Promise<Result> {
  const file = await open(path, flags, mode);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

function ifMissing(error: unknown): undefined {
  if (errorCode(error) === 'ENOENT') return undefined;
  throw error;
}
