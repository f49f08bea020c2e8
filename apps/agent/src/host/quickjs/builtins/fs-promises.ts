// As much of node:fs/promises as the agent uses.
import { dirname } from 'node:path';
import { errorCode } from '@pawl/text';
import { native } from '../native.ts';
import { promised } from '../waiting.ts';
import { rmSync } from './fs.ts';

export const open = promised((path: string, flags: string | undefined, mode: number | undefined) => {
  const fd = native.open(path, flags ?? 'r', mode);
  return {
    read: promised((into: Uint8Array, offset: number, length: number) => ({
      bytesRead: native.read(fd, into.subarray(offset, offset + length)),
    })),
    writeFile: promised((bytes: Uint8Array) => native.write(fd, bytes)),
    truncate: promised((size: number) => native.truncate(fd, size)),
    sync: promised(() => native.sync(fd)),
    close: promised(() => native.close(fd)),
  };
});

export const readFile = promised((path: string, encoding: 'utf8') =>
  withFile(path, 'r', (fd) => {
    const chunks: Uint8Array[] = [];
    const chunk = new Uint8Array(4096);
    for (let length; (length = native.read(fd, chunk)) > 0;) chunks.push(chunk.slice(0, length));
    return Buffer.concat(chunks).toString(encoding);
  }),
);

export const writeFile = promised((path: string, text: string) =>
  withFile(path, 'w', (fd) => native.write(fd, Buffer.from(text))),
);

export const appendFile = promised((path: string, bytes: Uint8Array) =>
  withFile(path, 'a', (fd) => native.write(fd, bytes)),
);

export const stat = promised((path: string) => {
  const { size, rdev, isBlockDevice } = native.stat(path);
  return { size, rdev: BigInt(rdev), isBlockDevice: () => isBlockDevice };
});

export const statfs = promised((path: string) => ({ bavail: native.freeBytes(path), bsize: 1 }));
export const rename = promised((from: string, to: string) => native.rename(from, to));
export const readdir = promised((path: string) => native.list(path).sort());
export const rmdir = promised((path: string) => native.rmdir(path));
export const rm = promised(rmSync);

/** Always recursive. */
export const mkdir = promised(function make(path: string): void {
  try {
    native.mkdir(path);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return;
    if (errorCode(error) !== 'ENOENT' || dirname(path) === path) throw error;
    make(dirname(path));
    native.mkdir(path);
  }
});

function withFile<Result>(path: string, flags: string, use: (fd: number) => Result): Result {
  const fd = native.open(path, flags);
  try {
    return use(fd);
  } finally {
    native.close(fd);
  }
}
