import { awaitedLater } from '@pawl/runtime';
import { BLOCK_BYTES, BlockPool } from './block-pool.ts';
import { MARK, type UnfinishedUpload, type WrittenBlock } from './image-store.ts';
import type { S3Bucket } from './s3-bucket.ts';
import { isDenied, isMissing, S3Failure, unless } from './s3-failure.ts';

const BLOCKS_UNDER_WAY = 3;

/** Writes objects from blocks. The client's `putObject` would allocate each block anew. */
export class S3Writer {
  private readonly pool = new BlockPool();

  constructor(private readonly bucket: S3Bucket) {}

  /** The object appears only once `chunks` has ended well. */
  async write(key: string, chunks: AsyncIterable<Uint8Array>, size: number): Promise<void> {
    if (size > BLOCK_BYTES) return this.writeInBlocks(key, chunks, size);
    for await (const block of this.pool.blocksOf(chunks)) {
      await this.bucket.put(key, block);
      this.pool.giveBack(block);
    }
  }

  /** The mark stays for as long as the upload may hold blocks. */
  async open(key: string): Promise<UnfinishedUpload> {
    await this.bucket.put(key + MARK, Buffer.alloc(0));
    return this.bucket.startUpload(key);
  }

  async join(upload: UnfinishedUpload, blocks: WrittenBlock[]): Promise<number | undefined> {
    // A rival, or an earlier try whose answer was lost, may have joined it. So only the object tells how it went.
    await this.bucket.completeUpload(upload, blocks).catch(async (error: unknown) => {
      if (!lacksBlocks(error) && !(await this.isGone(upload))) throw error;
    });
    const size = await this.bucket.size(upload.key);
    if (size === undefined) return undefined;
    await this.abortOthers(upload).catch(unless(isDenied));
    await this.bucket.delete(upload.key + MARK).catch(unless(isDenied));
    return size;
  }

  /** Asked to join an upload that is gone, Ceph answers 500. */
  private async isGone({ key }: UnfinishedUpload): Promise<boolean> {
    const uploads = await this.bucket.listUploads(key).catch(unless(isDenied));
    return uploads?.every((upload) => upload.key !== key) ?? false;
  }

  /** A start whose answer was lost has left a second, empty upload. The sweeper never touches an image's key. */
  private async abortOthers({ key, uploadId }: UnfinishedUpload): Promise<void> {
    for (const other of await this.bucket.listUploads(key)) {
      if (other.key === key && other.uploadId !== uploadId) await this.bucket.abortUpload(other);
    }
  }

  private async writeInBlocks(key: string, chunks: AsyncIterable<Uint8Array>, size: number): Promise<void> {
    const upload = await this.open(key);
    try {
      const stored = await this.join(upload, await this.sendBlocks(upload, chunks));
      if (stored !== size) throw new Error('S3 has lost a block of it');
    } catch (error) {
      const unmark = (): Promise<void> => this.bucket.delete(key + MARK);
      const leaveToSweeper = (): undefined => undefined;
      await this.bucket.abortUpload(upload).then(unmark).catch(leaveToSweeper);
      throw error;
    }
  }

  private async sendBlocks(upload: UnfinishedUpload, chunks: AsyncIterable<Uint8Array>): Promise<WrittenBlock[]> {
    const sends: Promise<WrittenBlock>[] = [];
    try {
      for await (const block of this.pool.blocksOf(chunks)) {
        await sends.at(-BLOCKS_UNDER_WAY);
        sends.push(awaitedLater(this.sendBlock(upload, sends.length + 1, block)));
      }
    } finally {
      // After a failure, a block that landed later than the clean-up would take up space unseen.
      await Promise.allSettled(sends);
    }
    return Promise.all(sends);
  }

  private async sendBlock(upload: UnfinishedUpload, part: number, block: Buffer): Promise<WrittenBlock> {
    const etag = await this.bucket.putBlock(upload, part, block);
    this.pool.giveBack(block);
    return { part, etag };
  }
}

function lacksBlocks(error: unknown): boolean {
  return isMissing(error) || (error instanceof S3Failure && error.code === 'InvalidPart');
}
