import { paceFor, stepsFor } from './pace.ts';

it.each([
  [1, '100'],
  [60, '50,100'],
  [400, '10,50,100'],
  [10_000, '1,10,50,100'],
])('takes %i devices through %s', (devices, steps) => expect(stepsFor(devices)).toBe(steps));

it('slows a larger fleet down, and widens its silence window with it', () => {
  expect(paceFor(1)).toEqual({ pollEveryMs: 2000, soakMs: 4000, silenceMs: 10_000 });
  expect(paceFor(10_000)).toEqual({ pollEveryMs: 10_000, soakMs: 20_000, silenceMs: 50_000 });
});
