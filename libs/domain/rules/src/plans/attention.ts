import { comparisonInterval, watchEnd } from '../funnel/comparison.ts';
import type { Verdicts } from '../funnel/funnel.ts';
import type { HaltScope } from '../halts/halts.ts';
import { FALSE_ALARM_RATE, SHARES } from './guard.ts';
import { haltObstacle, hoursObstacle, startObstacle } from './obstacles.ts';
import type { PlannedRollout } from './plan.ts';
import { nextStep, watchedSince } from './review.ts';
import { pValue } from './statistics.ts';

const LONGEST_REST_MS = 600_000;

// Evidence is costly, and most plans spend their lives done or soaking. These say when a review could act at all.

/** False if the log and the clock alone rule a step out. */
export function couldStep({ rollout, plan, soakBegan }: PlannedRollout, halts: HaltScope[], now: number): boolean {
  if (!plan || nextStep(plan.settings, rollout) === undefined) return false;
  const { settings } = plan;
  if (rollout.percent > 0 && now - soakBegan < settings.soak_ms) return false;
  return !(haltObstacle(halts, rollout) ?? startObstacle(settings, now) ?? hoursObstacle(settings, now));
}

/** False if the guard would not pause even if every device in trial had fallen silent. */
export function couldPause({ plan }: PlannedRollout, verdicts: Verdicts | undefined): boolean {
  if (!plan || !verdicts) return false;
  const failures = verdicts.failed + verdicts.in_trial;
  const successes = Math.max(0, verdicts.begun - failures - (plan.baseline?.updated ?? 0));
  const limit = plan.settings.max_failure_rate;
  const bySlice = (verdicts.slices ?? []).map(([bad, good]) => pValue(bad, good, limit) / SHARES.slice);
  return Math.min(pValue(failures, successes, limit) / SHARES.overall, ...bySlice) <= FALSE_ALARM_RATE;
}

/** While its verdicts stand still, only growing silence can pause a rollout, and that gets ever less likely. */
export function restBetweenLooks(unchangedForMs: number): number {
  return Math.min(unchangedForMs / 20, LONGEST_REST_MS);
}

/** How often to look for faults after acceptance, which verdicts don't show. Infinity once that watch has ended. */
export function watchInterval(planned: PlannedRollout, now: number): number {
  const { plan, soakBegan } = planned;
  const isOver = !plan || watchedSince(planned) === undefined || now > watchEnd(soakBegan, plan.settings);
  return isOver ? Infinity : comparisonInterval(plan.settings);
}
