import * as fc from 'fast-check';
import { SIGNS } from '../funnel/comparison.ts';
import { MAX_SLICES } from '../funnel/slices.ts';
import { FALSE_ALARM_RATE, isAboveLimit, SHARES, weigh } from './guard.ts';
import { logChanceOfExcess, pValue } from './statistics.ts';

const OVERALL = FALSE_ALARM_RATE * SHARES.overall;

/** The exact chance that a guard which looks after every device has paused by the last of them. */
function chanceOfPause(devices, trueRate, limit) {
  let unpaused = [1];
  for (let seen = 1; seen <= devices; seen++) {
    unpaused = [...unpaused, 0].map(
      (chance, failures, before) => chance * (1 - trueRate) + (before[failures - 1] ?? 0) * trueRate,
    );
    while (pValue(unpaused.length - 1, seen - unpaused.length + 1, limit) <= OVERALL) unpaused.pop();
  }
  return 1 - unpaused.reduce((sum, chance) => sum + chance);
}

it.each([0.001, 0.02, 0.2])('keeps its promise for firmware exactly at a limit of %d', (limit) => {
  const chance = chanceOfPause(5000, limit, limit);
  expect(chance).toBeGreaterThan(FALSE_ALARM_RATE / 10);
  expect(chance).toBeLessThan(OVERALL);
});

it('finds a rate of 30% within 50 devices', () => expect(chanceOfPause(50, 0.3, 0.02)).toBeGreaterThan(0.995));

it.each([
  [2, 2],
  [4, 10],
  [9, 100],
  [39, 1000],
  [254, 10_000],
])('needs %d failures among %d devices at a limit of 2%', (failures, devices) => {
  const least = Array.from({ length: devices + 1 }, (_, count) => count).find(
    (count) => pValue(count, devices - count, 0.02) <= OVERALL,
  );
  expect(least).toBe(failures);
});

it('tolerates no failure at a limit of 0', () => expect([pValue(0, 9, 0), pValue(1, 1e6, 0)]).toEqual([1, 0]));

it('gives a probability that falls as successes turn out to be failures, for any counts', () => {
  const [count, limit] = [fc.nat(5_000_000), fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true })];
  const property = fc.property(count, count, limit, (failures, successes, limit) => {
    const [before, after] = [pValue(failures, successes + 1, limit), pValue(failures + 1, successes, limit)];
    expect(0 <= after && after <= before + 1e-9 && before <= 1).toBe(true);
  });
  return fc.assert(property, { seed: 4, numRuns: 2000 });
});

it('is not fooled by failures that arrive before any success', () => {
  const funnel = { eligible: 1000, offered: 1000, downloading: 400, in_trial: 595, updated: 0, failed: 5, silent: 0 };
  expect(weigh({ ...funnel, percent: 1, live: true, heard_ms: 0 }, { limit: 0.02 }).p_value).toBe(1);
});

it('gives out no more than the whole chance of a false alarm', () =>
  expect(SHARES.overall + MAX_SLICES * SHARES.slice + SIGNS.length * SHARES.sign).toBeCloseTo(1, 12));

it.each([
  [{ bad: 4, devices: 4 }, { bad: 0, devices: 4 }, 1 / 70],
  [{ bad: 3, devices: 4 }, { bad: 1, devices: 4 }, 17 / 70],
  [{ bad: 2, devices: 10 }, { bad: 0, devices: 990 }, (10 * 9) / (1000 * 999)],
  [{ bad: 1, devices: 4 }, { bad: 0, devices: 0 }, 1],
])('finds the chance that %o stands out from %o', (one, other, chance) =>
  expect(logChanceOfExcess(one, other)).toBeCloseTo(Math.log(chance), 3),
);

const weighed = (counts) => {
  const funnel = { eligible: 1000, offered: 1000, downloading: 0, in_trial: 0, updated: 1000, failed: 0, silent: 0 };
  return weigh({ ...funnel, percent: 10, live: true, heard_ms: 0, ...counts }, { limit: 0.02 });
};
const slice = (label, value, devices, failed, silent = 0) => ({ label, value, devices, failed, silent, in_trial: 0 });

describe('a slice', () => {
  it('pauses a rollout that is within its limit overall', () => {
    const withFailures = (failed) => weighed({ failed, slices: [slice('rev', 'c', 10, failed)] });
    expect([5, 6].map(withFailures).map(isAboveLimit)).toEqual([false, true]);
  });

  it('counts its silent devices only while others are heard', () => {
    const counts = { silent: 8, slices: [slice('rev', 'c', 8, 0, 8)] };
    expect([true, false].map((live) => isAboveLimit(weighed({ ...counts, live })))).toEqual([true, false]);
  });

  it('is named before a wider or a narrower one that overlaps it', () => {
    const slices = [slice('region', 'eu', 60, 18), slice('batch', '7', 9, 9), slice('rev', 'c', 20, 18)];
    expect(weighed({ failed: 18, slices }).slice).toMatchObject({
      selector: 'rev=c',
      other_devices: 998,
      other_failures: 0,
    });
  });

  it('is named for an overall alarm only if it stands out', () => {
    const named = (...slices) => weighed({ updated: 12, failed: 4, slices }).slice?.selector;
    expect(named(slice('rev', 'c', 4, 4), slice('pawl/version', '1', 16, 4))).toBe('rev=c');
    expect(named(slice('rev', 'a', 8, 3), slice('rev', 'b', 8, 1), slice('pawl/version', '1', 16, 4))).toBeUndefined();
  });
});

it.each([
  ['pauses for trouble in the reached alone', [200, 1000], [0, 9000], 1, true],
  ['pauses for trouble on top of what all have', [280, 1000], [900, 9000], 24, true],
  ['ignores an outage of both groups', [520, 1000], [4500, 9000], 1, false],
  ['ignores trouble within the limit', [100, 5000], [0, 5000], 1, false],
  ['ignores trouble when there is nobody to compare with', [900, 1000], [0, 0], 1, false],
  ['pauses for little evidence at an early look', [12, 100], [0, 900], 1, true],
  ['wants more at a late one', [12, 100], [0, 900], 1000, false],
])(
  'after acceptance, the guard %s',
  (_, [reached_troubled, reached], [unreached_troubled, unreached], look, pauses) => {
    const count = { sign: 'silent', reached, reached_troubled, unreached, unreached_troubled };
    const evidence = weighed({ comparison: { look, signs: [count] } });
    expect([isAboveLimit(evidence), evidence.late_fault]).toEqual([pauses, pauses ? count : undefined]);
  },
);
