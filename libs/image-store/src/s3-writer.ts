import { hash } from 'node:crypto';
import { awaitedLater } from '@pawl/background';
import type { Client } from 'minio';
import { useUp } from './use-up.ts';

/** S3 joins up to 10,000 blocks, which is room for the largest image. */
const BLOCK_BYTES = 8 * 2 ** 20;
const BLOCKS_UNDER_WAY = 3;
/** Enough for one large write, or for the parts that `pawl upload` sends at a time. */
const SPARE_BLOCKS = 4;

/**
 * Writes objects from blocks of memory that it reuses. The client's `putObject` allocates each block anew,
 * and collecting them takes as long as all the rest. The methods used instead are typed but not in the client's
 * manual, so check them when it is upgraded.
 */
export class S3Writer {
  private readonly spare: Buffer[] = [];

  constructor(
    private readonly client: Client,
    private readonly bucket: string,
  ) {}

  /** The object appears only once `chunks` has ended well. After a failure, an unfinished upload may be left. */
  async write(name: string, chunks: AsyncIterable<Uint8Array>, size: number): Promise<void> {
    if (size > BLOCK_BYTES) return this.writeInBlocks(name, chunks);
    for await (const block of this.blocksOf(chunks)) await this.send(name, block);
  }

  private async writeInBlocks(name: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    const uploadId = await this.client.initiateNewMultipartUpload(this.bucket, name, {});
    const sends: Promise<string>[] = [];
    try {
      for await (const block of this.blocksOf(chunks)) {
        await sends.at(-BLOCKS_UNDER_WAY);
        const query = `partNumber=${sends.length + 1}&uploadId=${escapedForSigning(uploadId)}`;
        sends.push(awaitedLater(this.send(name, block, query)));
      }
    } finally {
      // After a failure, a block that landed later than the clean-up would take up space unseen.
      await Promise.allSettled(sends);
    }
    const parts = (await Promise.all(sends)).map((etag, index) => ({ part: index + 1, etag }));
    await this.client.completeMultipartUpload(this.bucket, name, uploadId, parts);
  }

  /** A full block waits for the next byte, so the last one comes only after `chunks` has ended. */
  private async *blocksOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
    let [block, filled] = [this.takeBlock(), 0];
    for await (const chunk of chunks) {
      for (let start = 0; start < chunk.length;) {
        if (filled === BLOCK_BYTES) {
          yield block;
          [block, filled] = [this.takeBlock(), 0];
        }
        const piece = chunk.subarray(start, start + BLOCK_BYTES - filled);
        block.set(piece, filled);
        start += piece.length;
        filled += piece.length;
      }
      useUp(chunk);
    }
    yield block.subarray(0, filled);
  }

  /** Returns the block's ETag. Its memory is reused afterwards. */
  private async send(objectName: string, block: Buffer, query = ''): Promise<string> {
    const headers = { 'content-md5': hash('md5', block, 'base64') };
    const request = { method: 'PUT', bucketName: this.bucket, objectName, query, headers };
    const response = await this.client.makeRequestAsyncOmit(request, block);
    if (this.spare.length < SPARE_BLOCKS) this.spare.push(Buffer.from(block.buffer));
    return response.headers.etag ?? '';
  }

  private takeBlock(): Buffer {
    return this.spare.pop() ?? Buffer.allocUnsafeSlow(BLOCK_BYTES);
  }
}

/** The client signs a query as it is given, and S3 checks it with these five escaped too. */
function escapedForSigning(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}
