import { labelsIn } from '@pawl/protocol';
import * as fc from 'fast-check';
import { LabelSets } from './label-sets.ts';
import { parsePoll } from './poll.ts';

const poll = (userAgent) => parsePoll('/?hardware=h&deviceid=d&slots=s', userAgent);
const labels = (count) => Array.from({ length: count }, (_, n) => `+k${n}/v`).join(' ');

it('records the very labels that a poll is answered by', async () => {
  const sets = new LabelSets();
  const piece = fc.constantFrom('+a/', '+b/', 'x', 'y', '-', ' ', ' ', '\t', '+', '/', 'h-s/1');
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const userAgent = pieces.join('');
      const expected = [labelsIn(userAgent).a, labelsIn(userAgent).b];
      expect([poll(userAgent).label('a'), poll(userAgent).label('b')]).toEqual(expected);
      expect([sets.of(userAgent)?.a, sets.of(userAgent)?.b]).toEqual(expected);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

it('keeps no more than 1,024 sets, however many it is sent', () => {
  const sets = new LabelSets();
  for (let serial = 0; serial < 5000; serial++)
    expect(sets.of(`+serial/${serial}`)).toEqual({ serial: String(serial) });
  expect(sets.sets.size).toBeLessThanOrEqual(1024);
});

it('refuses a poll with more than 16 labels', () => {
  expect(poll(`h-s/1+a+b ${labels(16)}`).label('k15')).toBe('v');
  expect(() => poll(labels(17))).toThrow('The poll states 17 labels, and the limit is 16.');
});
