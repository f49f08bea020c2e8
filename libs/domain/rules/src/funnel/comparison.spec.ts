import { compare, conditionAfter } from './comparison.ts';

const after = (...polls) => polls.reduce((before, poll, at) => conditionAfter(before, { at, ...poll }), undefined);

it('dates an ailment from its first poll, through a trial, until the check passes', () => {
  const polls = [{ healthy: true }, { healthy: false }, {}, { healthy: false }];
  expect([after({}), after(...polls), after(...polls, { healthy: true })]).toEqual([
    undefined,
    { unhealthy_since: 1 },
    { unhealthy_since: null },
  ]);
});

it('takes only a rise of the count for a crash', () => {
  expect(after({ crashes: 7 }, { crashes: 7 }, { crashes: 0 })).toEqual({ crashes: 0 });
  expect(after({ crashes: 7 }, { crashes: 8 }, { crashes: 8 })).toEqual({ crashes: 8, crashed_at: 1 });
});

it('compares devices heard since the start, and blames the firmware only for what follows acceptance', () => {
  const updated = { isReached: true, accepted_at: 120_000, last_seen: 300_000 };
  const other = { isReached: false, last_seen: 300_000 };
  const devices = [
    { ...updated, last_seen: 150_000 },
    { ...updated, crashes: 1, crashed_at: 110_000, unhealthy_since: 130_000 },
    { ...updated, crashes: 1, crashed_at: 130_000, unhealthy_since: null },
    { ...updated, crashes: 1, crashed_at: 120_400 },
    { isReached: true, last_seen: 150_000 },
    { ...other, last_seen: 50_000 },
    { ...other, last_seen: 150_000 },
    { ...other, crashes: 1, crashed_at: 110_000, unhealthy_since: 90_000 },
  ];
  expect(compare(devices, 100_000, 200_000)).toEqual([
    { sign: 'silent', reached: 5, reached_troubled: 1, unreached: 2, unreached_troubled: 1 },
    { sign: 'unhealthy', reached: 2, reached_troubled: 1, unreached: 1, unreached_troubled: 0 },
    { sign: 'crashed', reached: 3, reached_troubled: 1, unreached: 1, unreached_troubled: 1 },
  ]);
});
