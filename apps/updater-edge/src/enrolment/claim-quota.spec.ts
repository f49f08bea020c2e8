import { ClaimQuota } from './claim-quota.ts';

it('lets in 100 requests at once and then 20 a second, and saves up no more than 100', () => {
  const quota = new ClaimQuota();
  const taken = (now) => Array.from({ length: 500 }).filter(() => quota.take(now)).length;
  expect([0, 0, 1000, 1500, 3_600_000].map(taken)).toEqual([100, 0, 20, 10, 100]);
});
