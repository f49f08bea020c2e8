import * as fc from 'fast-check';
import { create, expand, worldAfter } from '../world.fixture.ts';
import { couldPause, couldStep, watchInterval } from './attention.ts';
import { HOUR, MONDAY_NOON, plan, planned, review, underWay } from './plan.fixture.ts';

describe('a step', () => {
  it('could be due once the soak may be over', () => {
    const rollout = planned(underWay());
    expect([HOUR - 1, HOUR].map((waited) => couldStep(rollout, [], rollout.soakBegan + waited))).toEqual([false, true]);
  });

  it('could be due at once if it is the first', () =>
    expect(couldStep(planned(worldAfter(create(), plan())), [], 0)).toBe(true));

  it.each([
    ['after the last', underWay({ steps: [1] }), []],
    ['before the start time', worldAfter(create(), plan({ start_at: MONDAY_NOON + 1 })), []],
    ['outside working hours', worldAfter(create(), plan({ hours: 'Tue 09:00-17:00' })), []],
    ['under a halt', underWay(), [{ hardware: 'board' }]],
  ])("can't be due %s", (_, world, halts) => expect(couldStep(planned(world), halts, MONDAY_NOON)).toBe(false));
});

it('never passes over a rollout that the guard would pause, and passes over most that are healthy', async () => {
  const world = underWay({ steps: [100] });
  const seen = { paused: 0, passedOver: 0 };
  const counts = fc.record({
    updated: fc.nat(600),
    failed: fc.nat(12),
    silent: fc.nat(12),
    in_trial: fc.nat(12),
    undecided: fc.nat(12),
  });
  const property = fc.property(counts, ({ updated, failed, silent, in_trial, undecided }) => {
    const pauses =
      review(world, { evidence: { updated, failed, silent, in_trial: in_trial + undecided } }).events?.length > 0;
    const verdicts = { begun: updated + failed + silent + in_trial, failed, in_trial: in_trial + silent };
    const isSuspect = couldPause(planned(world), verdicts);
    if (pauses) seen.paused++;
    if (!isSuspect) seen.passedOver++;
    return isSuspect || !pauses;
  });
  await fc.assert(property, { seed: 11, numRuns: 500 });
  expect(Math.min(seen.paused, seen.passedOver)).toBeGreaterThan(50);
});

it('suspects a rollout that is healthy but for one slice', () => {
  const suspects = (...slices) => couldPause(planned(underWay()), { begun: 1000, failed: 6, in_trial: 0, slices });
  expect([suspects([6, 994]), suspects([6, 994], [6, 0])]).toEqual([false, true]);
});

it.each([
  ['goes on below 100%', underWay(), HOUR, HOUR / 6],
  ['ends at 100%', underWay({ steps: [100] }), HOUR, Infinity],
  ['ends when a later rollout starts', underWay({}, create(), expand(2, 100)), HOUR, Infinity],
  ['ends a week after the soak', underWay({ steps: [50] }), 170 * HOUR, Infinity],
])('the watch for faults after acceptance %s', (_, world, now, interval) =>
  expect(watchInterval(planned(world), now)).toBe(interval),
);
