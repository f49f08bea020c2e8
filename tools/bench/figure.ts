export interface Figure {
  what: string;
  value: string;
  goal?: { text: string; isMet: boolean };
}

/** By nearest rank. */
export function percentile(samples: number[], percent: number): number {
  return Number(samples.toSorted((a, b) => a - b)[Math.ceil((samples.length * percent) / 100) - 1]);
}

/** The median of each round's ratio, and their range. */
export function ratio(what: string, ratios: number[], goal: number): Figure {
  const [lowest, median, highest] = [1, 50, 100].map((rank) => percentile(ratios, rank)) as [number, number, number];
  const value = `${median.toFixed(2)} (${lowest.toFixed(2)} to ${highest.toFixed(2)})`;
  return { what, value, goal: { text: `${goal} or more`, isMet: median >= goal } };
}
