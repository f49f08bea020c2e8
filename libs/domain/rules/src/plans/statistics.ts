/** The failure rates that the test weighs against the limit, each as a share of the way from the limit to 100%. */
const EXCESSES = [2, 4, 8, 16, 32, 64, 128, 256].map((divisor) => 1 / divisor);

/**
 * One over a mixture of likelihood ratios. Within the limit the mixture is a supermartingale that starts at 1, so by
 * Ville's inequality this ever falls to x with a chance of at most x, however often it is looked at.
 */
export function pValue(failures: number, successes: number, limit: number): number {
  if (failures <= limit * (failures + successes)) return 1;
  if (limit === 0) return 0;
  const logRatios = EXCESSES.map((excess) => {
    const rate = limit + excess * (1 - limit);
    return failures * (Math.log(rate) - Math.log(limit)) + successes * Math.log1p(-excess);
  });
  return Math.min(1, Math.exp(-logMeanExp(logRatios)));
}

/** `bad` of its devices have some fault. */
export interface Group {
  bad: number;
  devices: number;
}

/**
 * Fisher's exact test, good for one look: the chance that `one` would get this many of the bad devices, if they were
 * dealt at random. It gives the logarithm, so that overwhelming cases can still be ranked.
 */
export function logChanceOfExcess(one: Group, other: Group): number {
  if (one.bad * other.devices <= other.bad * one.devices) return 0;
  const [good, otherGood] = [one.devices - one.bad, other.devices - other.bad];
  let [term, tail] = [1, 1];
  for (let moved = 0; term > 1e-12; moved++) {
    term *= ((good - moved) * (other.bad - moved)) / ((one.bad + moved + 1) * (otherGood + moved + 1));
    tail += term;
  }
  const ways = logChoose(one.devices, one.bad) + logChoose(other.devices, other.bad);
  return Math.log(tail) + ways - logChoose(one.devices + other.devices, one.bad + other.bad);
}

function logChoose(all: number, some: number): number {
  return logFactorial(all) - logFactorial(some) - logFactorial(all - some);
}

/** Stirling's series, which is never off by more than 0.0001 here. */
function logFactorial(n: number): number {
  if (n < 2) return 0;
  return n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + 1 / (12 * n) - 1 / (360 * n ** 3);
}

/** The ratios themselves overflow after a few hundred failures. */
function logMeanExp(logs: number[]): number {
  const largest = Math.max(...logs);
  return largest + Math.log(logs.reduce((sum, log) => sum + Math.exp(log - largest), 0) / logs.length);
}
