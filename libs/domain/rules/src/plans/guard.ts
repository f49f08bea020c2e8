import { SIGNS, type SignCount } from '../funnel/comparison.ts';
import type { Evidence, SliceCount } from '../funnel/funnel.ts';
import { MAX_SLICES } from '../funnel/slices.ts';
import { termFor } from '../selectors/syntax.ts';
import type { Baseline, StepEvidence } from './plan.ts';
import { logChanceOfExcess, pValue } from './statistics.ts';

/** The chance, over a rollout's whole life, that any of the guard's tests pauses good firmware. */
export const FALSE_ALARM_RATE = 0.01;

/**
 * Each test's part of that chance. They add up to 1. The overall test has most, since in a small fleet it must act on
 * two failures. For the others, a share that is 25 times smaller costs about one more failure.
 */
export const SHARES = { overall: 0.9, slice: 0.05 / MAX_SLICES, sign: 0.05 / SIGNS.length };

/** A slice is blamed for an overall alarm if luck would make one of them stand out so in at most this share of cases. */
const DOUBT_IN_NAMING = 0.1;

export interface Terms {
  limit: number;
  /** The slots of a set share the chance of a false alarm. */
  slots?: number;
  baseline?: Baseline;
}

/**
 * Tests the evidence. A device without a verdict counts as a success: bad news can travel faster than good, and
 * counting only verdicts would then damn good firmware.
 */
export function weigh(evidence: Evidence, { limit, slots = 1, baseline }: Terms): StepEvidence {
  const { eligible, offered, downloading, in_trial, updated, failed, silent, heard_ms, live, comparison } = evidence;
  // While we hear nobody, silence says nothing about a device.
  const failuresOf = (group: Pick<Evidence, 'failed' | 'silent'>): number => group.failed + (live ? group.silent : 0);
  const excused = excusedIn(evidence, baseline);
  const failures = failuresOf(evidence) - failuresOf(excused);
  const devices = downloading + in_trial + updated + failed + silent - excused.failed - excused.silent;
  const oldSuccesses = Math.min(updated, baseline?.updated ?? 0);

  const adjusted = (p: number, share: number): number => Math.min(1, (p * slots) / share);
  const overall = adjusted(pValue(failures, devices - failures - oldSuccesses, limit), SHARES.overall);
  const slices = (evidence.slices ?? []).map((slice) => ({ ...slice, failures: failuresOf(slice) }));
  const worst = Math.min(1, ...slices.map((one) => pValue(one.failures, one.devices - one.failures, limit)));
  const bySlice = adjusted(worst, SHARES.slice);
  // Devices recover, so this test can't run on from look to look. The shares 1/2, 1/6, 1/12, … add up to 1.
  const { look = 1, signs = [] } = comparison ?? {};
  const [late] = signs
    .map((count) => ({ count, p: adjusted(latePValue(count, limit), SHARES.sign / (look * (look + 1))) }))
    .sort((one, other) => one.p - other.p);

  const weighed = {
    ...{ eligible, offered, downloading, in_trial, updated, failed, silent, heard_ms, failures },
    ...{ max_failure_rate: limit, p_value: Math.min(overall, bySlice, late?.p ?? 1) },
    ...(baseline && { set_aside: oldSuccesses + excused.failed + excused.silent }),
  };
  if (!isAboveLimit(weighed)) return weighed;
  if (Math.min(overall, bySlice) > FALSE_ALARM_RATE) return { ...weighed, late_fault: late?.count };
  const slice = culprit(slices, { devices, failures }, bySlice <= FALSE_ALARM_RATE);
  return { ...weighed, ...(slice && { slice }) };
}

export function isAboveLimit({ p_value }: StepEvidence): boolean {
  return p_value <= FALSE_ALARM_RATE;
}

/** A brick looks like a device in trial until its silence has lasted, which may be after the soak. */
export function couldTrialsCondemn(evidence: Evidence, terms: Terms): boolean {
  const atWorst = <Group extends Pick<Evidence, 'failed' | 'in_trial'>>(group: Group): Group => ({
    ...group,
    in_trial: 0,
    failed: group.failed + group.in_trial,
  });
  const excused = excusedIn(evidence, terms.baseline);
  return isAboveLimit(weigh({ ...atWorst(evidence), excused, slices: evidence.slices?.map(atWorst) }, terms));
}

/** The failures that belong to an earlier stop. A fleet service of an earlier release can't tell them one by one. */
export function excusedIn(
  { excused, failed, silent }: Evidence,
  baseline?: Baseline,
): NonNullable<Evidence['excused']> {
  return (
    excused ?? { failed: Math.min(failed, baseline?.failed ?? 0), silent: Math.min(silent, baseline?.silent ?? 0) }
  );
}

/** Small only if the reached are above the limit, and worse off than the rest even when the limit is forgiven them. */
function latePValue({ reached, reached_troubled, unreached, unreached_troubled }: SignCount, limit: number): number {
  const unforgiven = { bad: Math.max(0, reached_troubled - Math.floor(limit * reached)), devices: reached };
  const againstRest = Math.exp(logChanceOfExcess(unforgiven, { bad: unreached_troubled, devices: unreached }));
  return Math.max(againstRest, pValue(reached_troubled, reached - reached_troubled, limit));
}

/** The slice that differs most surely from the rest. A region that merely has many of the bad boards differs less. */
function culprit(
  slices: (SliceCount & { failures: number })[],
  all: { devices: number; failures: number },
  isCertain: boolean,
): StepEvidence['slice'] {
  const suspects = slices
    .filter(({ devices, failures }) => failures > 0 && devices < all.devices)
    .map(({ label, value, devices, failures }) => {
      const other_devices = all.devices - devices;
      const other_failures = Math.min(other_devices, Math.max(0, all.failures - failures));
      const luck = logChanceOfExcess({ bad: failures, devices }, { bad: other_failures, devices: other_devices });
      return { luck, slice: { label, value, devices, failures, other_devices, other_failures } };
    });
  const [best] = suspects.sort((one, other) => one.luck - other.luck);
  if (!best || best.luck >= (isCertain ? 0 : Math.log(DOUBT_IN_NAMING / suspects.length))) return undefined;
  return { ...best.slice, selector: termFor(best.slice.label, best.slice.value) };
}
