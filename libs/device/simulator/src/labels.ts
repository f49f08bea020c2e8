import type { Labels } from '@pawl/protocol';
import type { Luck } from './luck.ts';

/** For each key, its values and their weights. */
export type LabelSpread = ReadonlyMap<string, ReadonlyMap<string, number>>;

/** Each key has a draw of its own, so labels are independent of each other and of the faults. */
export function drawLabels(spread: LabelSpread, luck: Luck): Labels {
  return Object.fromEntries(Array.from(spread, ([key, weights]) => [key, pick(weights, luck.draw(`label ${key}`))]));
}

function pick(weights: ReadonlyMap<string, number>, draw: number): string {
  let left = draw * [...weights.values()].reduce((sum, weight) => sum + weight);
  for (const [value, weight] of weights) if ((left -= weight) < 0) return value;
  throw new RangeError('A label needs a value with a weight above 0.');
}
