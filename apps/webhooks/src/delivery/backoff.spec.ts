import { waitAfter } from './backoff.ts';

const NOW = Date.UTC(2030, 0);

it('doubles from a second up to five minutes', () => {
  const waits = [1, 2, 3, 9, 10, 5000].map((failures) => waitAfter(failures, undefined, NOW) / 1000);
  expect(waits).toEqual([1, 2, 4, 256, 300, 300]);
});

it.each([
  ['30', 30],
  [new Date(NOW + 90_000).toUTCString(), 90],
  ['9'.repeat(400), 3600],
  ['0', 2],
  [new Date(NOW - 90_000).toUTCString(), 2],
  ['soon', 2],
])('reads Retry-After number %#, but waits no less than it would, and no more than an hour', (header, seconds) => {
  expect(waitAfter(2, header, NOW)).toBe(seconds * 1000);
});
