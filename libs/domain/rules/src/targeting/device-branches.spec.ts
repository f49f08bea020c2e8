import * as fc from 'fast-check';
import { murmur3 } from './bucket.ts';
import { DeviceBranches } from './device-branches.ts';

it('answers as a Map does, through any moves', async () => {
  const id = fc.oneof(
    fc.constantFrom('a', 'A', '\ufeffa', 'é', 'e\u0301'),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 64 }),
  );
  const moves = fc.array(fc.tuple(id, fc.constantFrom('stable', 'testing', 'lab')), { size: 'medium' });
  await fc.assert(
    fc.property(moves, (all) => {
      const [branches, model] = [new DeviceBranches(), new Map()];
      for (const [deviceid, branch] of all) {
        expect(branches.get(deviceid)).toBe(model.get(deviceid) ?? 'stable');
        for (const one of [branches, model]) one.set(deviceid, branch);
        expect(branches.get(deviceid)).toBe(branch);
      }
      expect([...model.keys()].map((deviceid) => branches.get(deviceid))).toEqual([...model.values()]);
      expect(branches.idsWhere((branch) => branch === 'lab')).toEqual(
        [...model.keys()].filter((one) => model.get(one) === 'lab'),
      );
    }),
    { seed: 1, numRuns: 200 },
  );
});

it('tells apart two ids with the same hash, also once it has grown', () => {
  const [one, other] = ['unit-134920', 'unit-146496'];
  expect(murmur3(one)).toBe(murmur3(other));
  const branches = new DeviceBranches();
  branches.set(one, 'testing');
  expect(branches.get(other)).toBe('stable');
  branches.set(other, 'lab');
  for (let n = 0; n < 5000; n++) branches.set(`filler-${n}`, 'field');
  expect([one, other, 'filler-0', 'filler-5000'].map((id) => branches.get(id))).toEqual([
    'testing',
    'lab',
    'field',
    'stable',
  ]);
});
