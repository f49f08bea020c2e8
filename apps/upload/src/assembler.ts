import { createHash, type Hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import { ImageStore, StoreError, useUp, type ByteRange } from '@pawl/image-store';
import { Refusal, sizeOf, type AssembledImage, type Block, type Part } from '@pawl/rules';
import { InPlaceService } from './in-place.service.ts';
import type { Digests } from './passing-digests.ts';
import { newImageKey } from './storage-keys.ts';
import { ThreadedMd5 } from './threaded-md5.ts';

/** A part, and where it lies under its key if that holds others too. */
type Source = Part & { range?: ByteRange };

/** Makes one image of an upload's parts. Unless all were written in place, it copies them to a new key. */
@Injectable()
export class Assembler {
  constructor(
    private readonly images: ImageStore,
    private readonly inPlace: InPlaceService,
  ) {}

  async assemble(uploadId: string, parts: Part[]): Promise<AssembledImage> {
    const content_size = sizeOf(parts);
    const sealed = parts.some(isInPlace) ? await this.inPlace.seal(uploadId) : undefined;
    const sources = located(parts, sealed?.blocks ?? []);
    if (sealed?.size === content_size && parts.every(isInPlace)) {
      const digests = this.inPlace.digestsOf(uploadId, parts) ?? (await this.digest(sources, discard));
      return { image_key: sealed.key, content_size, ...digests };
    }
    const image_key = newImageKey(uploadId);
    const digests = await this.digest(sources, (chunks) => this.images.put(image_key, chunks, content_size));
    return { image_key, content_size, ...digests };
  }

  private async digest(parts: Source[], consume: (chunks: AsyncIterable<Buffer>) => Promise<void>): Promise<Digests> {
    const [md5, sha256] = [new ThreadedMd5(), createHash('sha256')];
    try {
      await consume(this.joined(parts, md5, sha256));
      return { content_md5: await md5.hex(), content_sha256: sha256.digest('hex') };
    } finally {
      await md5.close();
    }
  }

  private async *joined(parts: Source[], md5: ThreadedMd5, sha256: Hash): AsyncGenerator<Buffer> {
    for (const part of parts) {
      for await (const chunk of this.verified(part)) {
        sha256.update(chunk);
        await md5.update(chunk);
        yield chunk;
      }
    }
  }

  /** The image's digests are taken here, so they would vouch for a part that rotted since it arrived. */
  private async *verified({ part, part_key, content_size, content_crc32, range }: Source): AsyncGenerator<Buffer> {
    let checksum = 0;
    let size = 0;
    try {
      for await (const chunk of (await this.images.read(part_key, range)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        size += chunk.length;
        yield chunk;
      }
    } catch (cause) {
      if ((await this.images.size(part_key)) !== undefined) throw new StoreError(`Can't read part ${part}`, { cause });
    }
    if (checksum !== content_crc32 || size !== content_size) {
      throw new Refusal('parts-mismatch', `Part ${part} was lost or damaged in storage. Send it again.`);
    }
  }
}

function isInPlace({ etag }: Part): boolean {
  return etag !== undefined;
}

function located(parts: Part[], blocks: Block[]): Source[] {
  const ranges = new Map(blocks.map(({ part, start, size }) => [part, { start, end: start + size - 1 }]));
  return parts.map((part) => (isInPlace(part) ? { ...part, range: ranges.get(part.part) } : part));
}

async function discard(chunks: AsyncIterable<Buffer>): Promise<void> {
  for await (const chunk of chunks) useUp(chunk);
}
