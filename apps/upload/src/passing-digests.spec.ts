import { hash } from 'node:crypto';
import { PassingDigests } from './passing-digests.ts';

const block = (text) => ({ bytes: Buffer.from(text), md5: hash('md5', text) });
const parts = (...texts) => texts.map((text) => ({ content_md5: hash('md5', text) }));

it('hashes parts in order and once, however they arrive', async () => {
  const digests = new PassingDigests();
  await Promise.all([3, 2, 3, 1, 1, 2].map((part) => digests.pass(part, block('abc'[part - 1]))));
  const expected = { content_md5: hash('md5', 'abc'), content_sha256: hash('sha256', 'abc') };
  expect([digests.of(parts(...'abc')), digests.of(parts(...'abc'))]).toEqual([expected, expected]);
});

it.each(['a', 'abc', 'ax'])('vouches not for %s when ab has passed', async (listed) => {
  const digests = new PassingDigests();
  await Promise.all([digests.pass(1, block('a')), digests.pass(2, block('b'))]);
  expect(digests.of(parts(...listed))).toBeUndefined();
});

it('gives up on a part that stays away', async () => {
  const digests = new PassingDigests(1);
  await digests.pass(1, block('a'));
  await digests.pass(3, block('c'));
  await digests.pass(2, block('b'));
  expect(digests.of(parts(...'abc'))).toBeUndefined();
});
