import { Freshness } from './freshness.ts';

const head = (position) => ({ head: position, on_log: true });

it('is starting until it has reached a reported head', () => {
  const freshness = new Freshness(100);
  freshness.reached(4);
  freshness.checked(head(5), 0);
  expect(freshness.standing(1)).toBe('starting');
  freshness.reached(5);
  expect(freshness.standing(1)).toBe('current');
});

it('counts from when a check was sent, not from when it was answered', () => {
  const freshness = new Freshness(100);
  freshness.checked(head(0), 1000);
  expect([freshness.standing(1100), freshness.standing(1101)]).toEqual(['current', 'stale']);
});

it('goes stale when checks are answered but events stop coming', () => {
  const freshness = new Freshness(100);
  freshness.checked(head(0), 0);
  for (const time of [50, 100, 150]) freshness.checked(head(1), time);
  expect(freshness.standing(150)).toBe('stale');
  freshness.reached(1);
  expect(freshness.standing(150)).toBe('current');
});

it('stays current while it trails a log that keeps growing', () => {
  const freshness = new Freshness(100);
  for (let step = 1; step <= 50; step++) {
    freshness.checked(head(step), step * 10);
    freshness.reached(Math.max(0, step - 2));
  }
  expect(freshness.standing(500)).toBe('current');
});

it('is stale at once if its history is not the log', () => {
  const freshness = new Freshness(100);
  freshness.checked(head(0), 0);
  freshness.checked({ head: 0, on_log: false }, 1);
  expect(freshness.standing(1)).toBe('stale');
});

it('holds while it walks through an imported history', () => {
  const freshness = new Freshness(100);
  freshness.checked(head(0), 0);
  freshness.revoke();
  freshness.reached(1);
  freshness.checked(head(9), 1);
  expect(freshness.standing(2)).toBe('stale');
  freshness.reached(9);
  expect(freshness.standing(2)).toBe('current');
});
