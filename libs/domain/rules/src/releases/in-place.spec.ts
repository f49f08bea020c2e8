import {
  layoutOf,
  fitsInPlace,
  holdsPlace,
  imageOf,
  openImage,
  reservePlace,
  sealImage,
  unacknowledged,
} from './in-place.ts';

const MiB = 2 ** 20;
const opened = (image_key) => ({ upload_id: 'u', image_key, multipart_id: 'm', last_part: 3 });
const asking = (content_sha256) => ({ upload_id: 'u', part: 1, content_sha256 });
const added = (part, content_size, etag) => ({ type: 'upload.part_added', data: { part, content_size, etag } });

it('opens one image, and seals it once', () => {
  const history = openImage(imageOf([]), opened('first'));
  expect(openImage(imageOf(history), opened('second'))).toEqual([]);
  expect(imageOf(history)).toMatchObject({ image_key: 'first', isSealed: false });
  history.push(...sealImage(imageOf(history)));
  expect([imageOf(history).isSealed, sealImage(imageOf(history))]).toEqual([true, []]);
});

it.each([
  [1, 5 * MiB, true],
  [2, 5 * MiB - 1, false],
  [3, 1, true],
  [3, 0, false],
  [4, 5 * MiB, false],
])('of three parts, number %d with %d bytes fits in place: %s', (part, size, fits) => {
  expect(fitsInPlace(3, part, size)).toBe(fits);
});

it('keeps a place for the first bytes that ask for it', () => {
  const history = reservePlace({}, [], asking('first'));
  expect(reservePlace({ isSealed: true }, [], asking('first'))).toEqual([]);
  expect(reservePlace({}, history, asking('second'))).toEqual([]);
  expect(['first', 'second'].map((digest) => holdsPlace(history, asking(digest)))).toEqual([true, false]);
});

it('lays blocks end to end, with those that were replaced and without parts that are stored apart', () => {
  const history = [added(4, 1, 'd'), added(1, 7, 'old'), added(2, 9), added(3, 5, 'c'), added(3, 2), added(1, 7, 'a')];
  expect(layoutOf(history)).toEqual([
    { part: 1, etag: 'a', start: 0, size: 7 },
    { part: 3, etag: 'c', start: 7, size: 5 },
    { part: 4, etag: 'd', start: 12, size: 1 },
  ]);
});

it('leaves room for a block that was reserved and never acknowledged', () => {
  const history = [added(1, 7, 'a'), added(2, 1), added(3, 5, 'c')];
  expect(unacknowledged({ last_part: 4 }, history)).toEqual([2, 4]);
  history.push({ type: 'upload.part_reserved', data: { part: 2, content_size: 6 } });
  expect(layoutOf(history).slice(1)).toEqual([
    { part: 2, start: 7, size: 6 },
    { part: 3, etag: 'c', start: 13, size: 5 },
  ]);
});
