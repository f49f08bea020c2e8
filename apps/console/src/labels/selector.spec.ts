/** @jest-environment @happy-dom/jest-environment */
import { withLabel } from './selector.ts';

it.each([
  ['', 'rev=c'],
  ['region in (eu,us), ', 'region in (eu,us),rev=c'],
  ['rev == b,!lab', 'rev in (b,c),!lab'],
  ['rev in (a, b)', 'rev in (a,b,c)'],
  ['rev in (c, b)', 'rev in (c, b)'],
  ['rev!=b', 'rev!=b,rev=c'],
  ['revision=b', 'revision=b,rev=c'],
])('adds rev=c to "%s"', (text, expected) => {
  expect(withLabel(text, 'rev', 'c')).toBe(expected);
});
