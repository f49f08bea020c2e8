import * as fc from 'fast-check';
import { PackedMap } from './packed-map.ts';

it('holds what a Map does, as it grows and its entries are replaced', () => {
  const key = fc.string({ unit: fc.constantFrom('a', 'b', 'ü', '🙂'), maxLength: 4 });
  const entries = fc.array(fc.tuple(key, fc.string({ unit: 'grapheme' })), { maxLength: 600, size: 'max' });
  const property = fc.property(entries, fc.array(key), (sets, others) => {
    const [packed, plain] = [new PackedMap(), new Map(sets)];
    for (const [name, value] of sets) packed.set(name, value);
    const names = [...plain.keys(), ...others];
    expect([packed.size, names.map((name) => packed.get(name))]).toEqual([
      plain.size,
      names.map((name) => plain.get(name)),
    ]);
  });
  return fc.assert(property, { seed: 2026, numRuns: 30 });
});
