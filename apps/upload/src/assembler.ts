import { createHash, type Hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import { ImageStore, StoreError } from '@pawl/image-store';
import { Refusal, sizeOf, type AssembledImage, type Part } from '@pawl/rules';
import { newImageKey } from './storage-keys.ts';
import { ThreadedMd5 } from './threaded-md5.ts';

/** Streams an upload's parts into one image. S3 can't join them itself: it takes no part under 5 MiB. */
@Injectable()
export class Assembler {
  constructor(private readonly images: ImageStore) {}

  async assemble(uploadId: string, parts: Part[]): Promise<AssembledImage> {
    const [md5, sha256] = [new ThreadedMd5(), createHash('sha256')];
    const image = { image_key: newImageKey(uploadId), content_size: sizeOf(parts) };
    try {
      await this.images.put(image.image_key, this.joined(parts, md5, sha256), image.content_size);
      return { ...image, content_md5: await md5.hex(), content_sha256: sha256.digest('hex') };
    } finally {
      await md5.close();
    }
  }

  private async *joined(parts: Part[], md5: ThreadedMd5, sha256: Hash): AsyncGenerator<Buffer> {
    for (const part of parts) {
      for await (const chunk of this.verified(part)) {
        sha256.update(chunk);
        await md5.update(chunk);
        yield chunk;
      }
    }
  }

  /** The image's digests are taken here, so they would vouch for a part that rotted since it arrived. */
  private async *verified({ part, part_key, content_size, content_crc32 }: Part): AsyncGenerator<Buffer> {
    let checksum = 0;
    let size = 0;
    try {
      for await (const chunk of (await this.images.read(part_key)) as AsyncIterable<Buffer>) {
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
