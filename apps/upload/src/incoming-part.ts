import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { Problem } from '@pawl/api';

/** A part's bytes on their way to storage. They end in an error, not in a stored part, if the MD5 is wrong. */
export class IncomingPart implements AsyncIterable<Buffer> {
  /** Lets assembly check the stored part again, at a fraction of the cost of an MD5. */
  crc32 = 0;

  constructor(
    private readonly body: AsyncIterable<Buffer>,
    private readonly expectedMd5: string,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    const md5 = createHash('md5');
    for await (const chunk of this.body) {
      md5.update(chunk);
      this.crc32 = crc32(chunk, this.crc32);
      yield chunk;
    }
    const actual = md5.digest('hex');
    if (actual === this.expectedMd5) return;
    throw new Problem(
      'md5-mismatch',
      `The part's MD5 is ${actual}, but Content-MD5 says ${this.expectedMd5}. Send it again.`,
    );
  }
}
