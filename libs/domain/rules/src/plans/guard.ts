import type { Evidence } from '../funnel/funnel.ts';
import type { StepEvidence } from './plan.ts';

/** The chance, over a rollout's whole life, that the guard pauses firmware which is within its limit. */
export const FALSE_ALARM_RATE = 0.01;

/** The failure rates that the test weighs against the limit, each as a share of the way from the limit to 100%. */
const EXCESSES = [2, 4, 8, 16, 32, 64, 128, 256].map((divisor) => 1 / divisor);

/**
 * One over a mixture of likelihood ratios. Within the limit the mixture is a supermartingale that starts at 1, so by
 * Ville's inequality this ever falls to x with a chance of at most x, however often it is looked at.
 */
export function pValue(failures: number, successes: number, limit: number): number {
  if (failures === 0) return 1;
  if (limit === 0) return 0;
  const logRatios = EXCESSES.map((excess) => {
    const rate = limit + excess * (1 - limit);
    return failures * (Math.log(rate) - Math.log(limit)) + successes * Math.log1p(-excess);
  });
  return Math.min(1, Math.exp(-logMeanExp(logRatios)));
}

/**
 * Tests the evidence. A device without a verdict counts as a success: bad news can travel faster than good, and
 * counting only verdicts would then damn good firmware. The slots of a set are a test each, and share the chance of a
 * false alarm.
 */
export function weigh(evidence: Evidence, limit: number, tests = 1): StepEvidence {
  const { eligible, offered, downloading, in_trial, updated, failed, silent, heard_ms } = evidence;
  const begun = downloading + in_trial + updated + failed + silent;
  // While we hear nobody, silence says nothing about a device.
  const failures = evidence.live ? failed + silent : failed;
  const p_value = Math.min(1, tests * pValue(failures, begun - failures, limit));
  const test = { failures, max_failure_rate: limit, p_value };
  return { eligible, offered, downloading, in_trial, updated, failed, silent, heard_ms, ...test };
}

export function isAboveLimit({ p_value }: StepEvidence): boolean {
  return p_value <= FALSE_ALARM_RATE;
}

/** A brick looks like a device in trial until its silence has lasted, which may be after the soak. */
export function couldTrialsCondemn(evidence: Evidence, limit: number): boolean {
  return isAboveLimit(weigh({ ...evidence, in_trial: 0, failed: evidence.failed + evidence.in_trial }, limit));
}

/** The ratios themselves overflow after a few hundred failures. */
function logMeanExp(logs: number[]): number {
  const largest = Math.max(...logs);
  return largest + Math.log(logs.reduce((sum, log) => sum + Math.exp(log - largest), 0) / logs.length);
}
