import { fuzzing, mutantsOf } from '@pawl/test-servers/mutations';
import * as fc from 'fast-check';
import { failedTerm, isWithin, matches, statementOf, VERSION_KEY } from './selector.ts';
import { formatSelector, formatTerm, parseSelector, SelectorError, termFor } from './syntax.ts';

const takes = (text, labels, version) => matches(parseSelector(text), statementOf(labels), version);

it.each([
  ['', {}, true],
  ['region=eu', { region: 'eu' }, true],
  ['region==eu', { region: 'EU' }, false],
  ['region=eu', {}, false],
  ['region!=eu', {}, true],
  ['region=', { region: '' }, true],
  ['region=', {}, false],
  [' rev  in ( b , c ) ', { rev: 'c' }, true],
  ['rev notin (b,c)', { rev: 'c' }, false],
  ['rev notin (b,c)', {}, true],
  ['lab', { lab: '' }, true],
  ['!lab', { lab: '' }, false],
  ['constructor', {}, false],
  ['in in (in,notin)', { in: 'notin' }, true],
  ['region=eu,rev in (b,c),!lab', { region: 'eu', rev: 'b' }, true],
])('%j on %j is %s', (text, labels, expected) => expect(takes(text, labels)).toBe(expected));

it.each([
  ['region=eu,', `needs a label's key at character 11, where it ends`],
  ['region eu', 'needs one of =, !=, in and notin at character 8, where it has "eu"'],
  ['region=eu rev=c', 'needs a "," or the end at character 11, where it has "rev"'],
  ['rev in b,c', 'needs a "(" at character 8'],
  ['rev in (b,c', 'needs a "," or a ")" at character 12, where it ends'],
  ['rev in ()', 'needs a value at character 9'],
  ['rev>2', 'has "rev>2" at character 1, and a key must be'],
  ['region="eu"', 'at character 8, and a value must be'],
  ['!lab=1', 'at character 5'],
  [`a=${'b'.repeat(64)}`, 'up to 63'],
  ['a,'.repeat(1001), 'at most 2000 characters'],
])('refuses %j, and says where', (text, message) => expect(() => parseSelector(text)).toThrow(message));

it('names the first term that a device fails', () =>
  expect(
    formatTerm(failedTerm(parseSelector('region=eu,rev in (b,c),!lab'), statementOf({ region: 'eu', lab: '' }))),
  ).toBe('rev in (b,c)'));

it('can name any version, whatever signs it holds', () =>
  fc.assert(
    fc.property(fc.stringMatching(/^[!-.0-~]{1,40}$/), (version) => {
      const term = termFor(VERSION_KEY, version);
      expect([takes(term, {}, version), takes(term, {}, `${version}0`)]).toEqual([true, false]);
    }),
    { seed: 1, numRuns: 500 },
  ));

it('reads any text as a selector that it can write back, or says why not', async () => {
  const pieces = ['a', 'b', 'in', 'notin', ' ', ',', '(', ')', '=', '!', '!=', '%', 'é', VERSION_KEY, '%3d', '\0'];
  const originals = ['region=eu,rev in (b,c),!lab', 'a.b/c != d , e notin (f)', termFor(VERSION_KEY, '1.0+a,b')];
  const texts = fc.oneof(
    fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((some) => some.join('')),
    mutantsOf(originals, { words: pieces }).map(String),
  );
  let parsed = 0;
  await fc.assert(
    fc.property(texts, (text) => {
      try {
        const selector = parseSelector(text);
        expect(parseSelector(formatSelector(selector))).toEqual(selector);
        parsed++;
      } catch (error) {
        if (!(error instanceof SelectorError)) throw error;
      }
    }),
    fuzzing(6000),
  );
  expect(parsed).toBeGreaterThan(500);
});

it('finds one selector within another exactly when no device says otherwise', async () => {
  const term = fc.tuple(
    fc.constantFrom('a', 'b'),
    fc.constantFrom('@', '!@', '@=x', '@!=x', '@=y', '@ in (x,y)', '@ notin (x,y)'),
  );
  const selector = fc
    .array(term, { maxLength: 3 })
    .map((terms) => parseSelector(terms.map(([key, form]) => form.replace('@', key)).join()));
  const values = [undefined, 'x', 'y', 'z'];
  const devices = values.flatMap((a) => values.map((b) => statementOf({ ...(a && { a }), ...(b && { b }) })));
  await fc.assert(
    fc.property(selector, selector, (inner, outer) => {
      const taken = devices.filter((device) => matches(inner, device));
      fc.pre(taken.length > 0);
      expect(isWithin(inner, outer)).toBe(taken.every((device) => matches(outer, device)));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
