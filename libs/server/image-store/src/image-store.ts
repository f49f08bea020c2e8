import type { Readable } from 'node:stream';

/** A key is `<area>/<name>`. Only `images` is ever linked to. */
export type Area = 'images' | 'parts';

export interface ByteRange {
  start: number;
  /** Inclusive. */
  end: number;
}

/** Holds bytes under keys that are written once. No user's text is ever part of a key. */
export abstract class ImageStore {
  /** Only a store that can join blocks without copying them has this. */
  readonly multipart?: Multipart;

  /** Creates the bucket or the folders, if need be. Gives a warning for each thing that it will be unable to do. */
  abstract prepare(): Promise<string[]>;

  /**
   * Durable once it resolves. If `bytes` throws, so does this, with that same error, and nothing is left behind.
   * A chunk that has its memory to itself is used up: it may be empty afterwards.
   */
  abstract put(key: string, bytes: AsyncIterable<Uint8Array>, size: number): Promise<void>;

  abstract read(key: string, range?: ByteRange): Promise<Readable>;

  /** Undefined if there is no such key, or its write has not ended. */
  abstract size(key: string): Promise<number | undefined>;

  /** Every key that takes up space, including those of writes that a crash cut short. `start` narrows it by name. */
  abstract list(area: Area, start?: string): Promise<string[]>;

  abstract remove(key: string): Promise<void>;
}

export interface UnfinishedUpload {
  key: string;
  uploadId: string;
}

/** Bytes with their digests, in hex. The store refuses bytes that don't match them. */
export interface HashedBytes {
  bytes: Buffer;
  md5: string;
  sha256: string;
}

export interface WrittenBlock {
  part: number;
  etag: string;
}

/** A key that any process may write block by block. Until it is joined, it counts as a write that has not ended. */
export interface Multipart {
  /** Gives the `uploadId`. */
  open(key: string): Promise<string>;

  /** Replaces any block of that number. Gives its ETag, or undefined if the upload is gone. */
  write(upload: UnfinishedUpload, number: number, block: HashedBytes): Promise<string | undefined>;

  /** Safe to repeat. Gives the size of what the key then holds, or undefined if a block was lost. */
  join(upload: UnfinishedUpload, blocks: WrittenBlock[]): Promise<number | undefined>;
}

/** The store itself failed, as opposed to the bytes on their way to it. */
export class StoreError extends Error {}

/** Follows the key in the name of a file whose write has not ended. */
export const UNFINISHED = '.unfinished';

/**
 * Follows the key in the name of an empty object that marks a multipart upload, since MinIO can't list those.
 * The underscore hides it from Pawl 0.1.0, which would sweep the mark away and leave the blocks.
 */
export const MARK = '_unfinished';

/** The keys that these files or objects belong to. */
export function keysAmong(names: string[]): string[] {
  const keys = names.map((name) => name.replace(/[._]unfinished$/, ''));
  return [...new Set(keys)].filter(isKey);
}

function isKey(key: string): boolean {
  return /^(images|parts)\/[0-9a-z][0-9a-z.-]{0,127}$/.test(key);
}

export function checkedKey(key: string): string {
  if (!isKey(key)) throw new Error(`${JSON.stringify(key)} is not a storage key.`);
  return key;
}

/** Passes bytes on, and remembers whether it was their source that failed. */
export class WatchedSource implements AsyncIterable<Uint8Array> {
  failure: Error | undefined;

  constructor(
    private readonly bytes: AsyncIterable<Uint8Array>,
    private readonly size: number,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    try {
      let seen = 0;
      for await (const chunk of this.bytes) {
        seen += chunk.length;
        yield chunk;
      }
      if (seen !== this.size) throw new Error(`Expected ${this.size} bytes, and got ${seen}.`);
    } catch (error) {
      this.failure = error as Error;
      throw error;
    }
  }
}
