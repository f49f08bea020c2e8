import { hash, randomBytes } from 'node:crypto';
import { ThreadedMd5 } from './threaded-md5.ts';

const MiB = 2 ** 20;

it.each([[[]], [[1]], [[4 * MiB]], [[4 * MiB - 1, 2, 0, 4 * MiB - 1]], [[13 * MiB, 7]]])(
  'gives the MD5 of chunks of %j bytes',
  async (sizes) => {
    const chunks = sizes.map((size) => randomBytes(size));
    const expected = hash('md5', Buffer.concat(chunks));
    const md5 = new ThreadedMd5();
    for (const chunk of chunks) {
      await md5.update(chunk);
      chunk.fill(0);
    }
    expect(await md5.hex().finally(() => md5.close())).toBe(expected);
  },
);
