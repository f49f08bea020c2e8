export interface Figure {
  what: string;
  value: string;
  goal?: { text: string; isMet: boolean };
}

/** By nearest rank. */
export function percentile(samples: number[], percent: number): number {
  return Number(samples.toSorted((a, b) => a - b)[Math.ceil((samples.length * percent) / 100) - 1]);
}
