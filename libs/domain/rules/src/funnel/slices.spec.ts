import { MAX_SLICES, SliceBook, sliceId, sliceOf } from './slices.ts';

/** The book is stored and read again between batches. */
function bookAfter(devices, labelsOf) {
  let book = new SliceBook();
  for (let n = 0; n < devices; n++) {
    book.enter(labelsOf(n));
    if (n % 100 === 0) book = new SliceBook(book.contents);
  }
  return book.contents;
}

it('gives a slice the same place every time', () => {
  const book = new SliceBook();
  expect([{ rev: 'a' }, { region: 'eu', rev: 'a' }].map((labels) => book.enter(labels))).toEqual([[0], [1, 0]]);
});

it.each([
  ['values', (n) => ({ serial: `s${n}` }), 8],
  ['keys', (n) => ({ [`s${n}`]: '' }), 128],
  ['values of the same label', (n) => ({ rev: `s${n}` }), 8],
])('has room for a rare slice that comes late, among endless %s', (_, junk, taken) => {
  const { places, waiting } = bookAfter(10_000, (n) => (n > 9000 && n % 100 === 50 ? { rev: 'c' } : junk(n)));
  expect([places.length, places.at(-1), waiting.length]).toEqual([taken + 1, 'rev=c', 1024]);
});

it('stays within its limits when endless values repeat', () => {
  const inPairs = (keys) => (n) => Object.fromEntries([...keys].map((label) => [label, String(n >> 1)]));
  expect(bookAfter(2000, inPairs('a')).places).toHaveLength(128);
  expect(bookAfter(2000, inPairs('abcdefgh')).places).toHaveLength(MAX_SLICES);
});

it('reads back a version with "=" in it', () => {
  const slice = { label: 'pawl/version', value: '1=2' };
  expect(sliceOf(sliceId(slice))).toEqual(slice);
});
