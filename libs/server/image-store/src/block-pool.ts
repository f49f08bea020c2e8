import { useUp } from './use-up.ts';

/** S3 joins up to 10,000 blocks, which is room for the largest image. */
export const BLOCK_BYTES = 8 * 2 ** 20;
/** Enough for one large write, or for the parts that `pawl upload` sends at a time. */
const SPARE_BLOCKS = 4;

/** Gathers chunks in blocks of memory that it reuses. Collecting new ones would take as long as all the rest. */
export class BlockPool {
  private readonly spare: Buffer[] = [];

  /** A full block waits for the next byte, so the last one comes only after `chunks` has ended. */
  async *blocksOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
    let [block, filled] = [this.take(), 0];
    for await (const chunk of chunks) {
      for (let start = 0; start < chunk.length;) {
        if (filled === BLOCK_BYTES) {
          yield block;
          [block, filled] = [this.take(), 0];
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

  giveBack(block: Buffer): void {
    if (this.spare.length < SPARE_BLOCKS) this.spare.push(Buffer.from(block.buffer));
  }

  private take(): Buffer {
    return this.spare.pop() ?? Buffer.allocUnsafeSlow(BLOCK_BYTES);
  }
}
