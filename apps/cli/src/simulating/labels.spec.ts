import { parseSpread } from './labels.ts';
import { unitIds } from './units.ts';

const fleet = (texts, seed = 1) => ({ devices: 5000, seed, labels: parseSpread(texts) });

it.each([
  ['rev=a', 0.5],
  ['rev=c', 0.1],
  ['region=eu', 0.5],
  ['rev in (b,c),region=us', 0.25],
  ['lab', 0],
])('spreads labels by their weights, each key by itself: %s', (selector, share) => {
  expect(unitIds(fleet(['rev=a:50,b:40%,c:10', 'region=eu,us']), selector).length / 5000).toBeCloseTo(share, 1.4);
});

it('draws them from the seed, whatever other keys there are', () => {
  const picked = unitIds(fleet(['rev=a,c']), 'rev=c');
  expect(unitIds(fleet(['region=eu,us', 'rev=a,c']), 'rev=c')).toEqual(picked);
  expect(unitIds(fleet(['rev=a,c'], 2), 'rev=c')).not.toEqual(picked);
});

it.each([
  [['rev'], /takes one key/],
  [['rev='], /takes one key/],
  [['rev=a,region=eu'], /takes one key/],
  [['rev=a:0'], /above 0/],
  [['rev=a:many'], /takes one key/],
  [['pawl/version=1'], /the key "pawl\/version", which must be/],
  [['rev=a b'], /the value "a b", which must be/],
  [['rev=a,a'], /a twice/],
  [['rev=a', 'rev=b'], /twice for rev/],
  [Array.from({ length: 17 }, (_, index) => `key${index}=a`), /at most 16/],
])('refuses %j', (texts, cause) => expect(() => parseSpread(texts)).toThrow(cause));
