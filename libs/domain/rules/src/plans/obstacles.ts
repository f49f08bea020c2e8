import type { ScopeId } from '@pawl/events';
import type { Evidence } from '../funnel/funnel.ts';
import { covers, type HaltScope } from '../halts/halts.ts';
import { describeScope } from '../rollouts/scope.ts';
import { couldTrialsCondemn, excusedIn } from './guard.ts';
import type { Plan, PlanSettings } from './plan.ts';
import { describeDuration } from './quantities.ts';
import { isWorkingTime } from './working-hours.ts';

// What can stand in a step's way. Each answer completes the sentence "The step waits for …".

/** With this many successes, firmware that fails often has had every chance to show it. */
const TELLING_SAMPLE = 50;

export function haltObstacle(halts: HaltScope[], scope: ScopeId): string | undefined {
  return halts.some((halt) => covers(halt, scope)) ? `the release of the halt on ${describeScope(scope)}` : undefined;
}

export function startObstacle({ start_at }: PlanSettings, now: number): string | undefined {
  return start_at !== undefined && now < start_at ? `its start time, ${new Date(start_at).toISOString()}` : undefined;
}

export function hoursObstacle({ hours, timezone }: PlanSettings, now: number): string | undefined {
  return hours === undefined || isWorkingTime(hours, timezone, now) ? undefined : `working hours, ${hours} ${timezone}`;
}

export function evidenceObstacle(plan: Plan, percent: number, evidence?: Evidence): string | undefined {
  if (!evidence) return 'the fleet service, which gives no evidence';
  if (percent === 0) return undefined;
  if (!evidence.live) return 'telemetry, which is not arriving';
  if (evidence.percent !== percent) return `evidence about the step to ${percent}%`;

  const isEmpty = evidence.eligible === 0 && evidence.next_bucket !== undefined;
  const soakLeft = isEmpty ? 0 : plan.settings.soak_ms - evidence.heard_ms;
  if (soakLeft > 0) return `${describeDuration(Math.ceil(soakLeft / 1000) * 1000)} more of the soak`;
  return verdictObstacle(plan, evidence);
}

export function verdictObstacle({ settings, baseline }: Plan, evidence: Evidence): string | undefined {
  const { failed, silent } = excusedIn(evidence, baseline);
  const needed = successesNeeded(evidence.eligible - failed - silent, evidence.offered - failed - silent);
  if (evidence.updated < needed) return `more devices to update: ${evidence.updated} of the ${needed} needed have`;
  if (couldTrialsCondemn(evidence, { limit: settings.max_failure_rate, baseline })) {
    return `the devices in trial (${evidence.in_trial}), whose failure would pause the rollout`;
  }
  return undefined;
}

/** Only halves, since some devices are always switched off. A step that reaches nobody needs none. */
function successesNeeded(eligible: number, offered: number): number {
  return Math.max(Math.min(TELLING_SAMPLE, Math.ceil(eligible / 2)), Math.ceil(offered / 2));
}
