import { isOver } from './standing.ts';

const NOBODY = { eligible: 10, in_trial: 0, updated: 0, failed: 0, silent: 0 };

it.each([
  ['waiting', { updated: 10 }, true, false],
  ['suspended', {}, true, false],
  ['done', { updated: 5 }, false, false],
  ['done', { updated: 8, failed: 1, silent: 1 }, false, true],
  ['done', { updated: 9 }, true, true],
  ['stopped', { failed: 5, in_trial: 1 }, false, false],
  ['stopped', { failed: 6 }, false, true],
  ['cancelled', {}, false, true],
])('a plan that is %s, with %j and still: %s, is over: %s', (state, counts, isStill, expected) =>
  expect(isOver({ plan: { state }, funnel: { ...NOBODY, ...counts } }, isStill)).toBe(expected),
);
