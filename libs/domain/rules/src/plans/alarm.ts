import { shellWord } from '@pawl/text';
import type { Rollout } from '../rollouts/scope.ts';
import type { StepEvidence } from './plan.ts';
import { describeRate } from './quantities.ts';

// How the guard tells people why it paused a rollout, and what they can do.

const TROUBLES = { silent: 'fell silent', unhealthy: 'failed their health check', crashed: 'rebooted unplanned' };

export function describeFailures(evidence: StepEvidence): string {
  const { downloading, in_trial, updated, failed, silent, failures, set_aside, slice, late_fault: late } = evidence;
  const where = evidence.slot ? ` in ${evidence.slot}` : '';
  if (late) {
    return (
      `${late.reached_troubled} of the ${late.reached} devices that it reached ${TROUBLES[late.sign]} after accepting ` +
      `it${where}, against ${late.unreached_troubled} of the ${late.unreached} that it hasn't reached`
    );
  }

  const mayBeSilent = failures > failed || (set_aside !== undefined && silent > 0);
  const how = `${mayBeSilent ? 'failed or fell silent' : 'failed'}${where}`;
  const limit = `against a limit of ${describeRate(evidence.max_failure_rate)}`;
  if (slice) {
    const others = `${slice.other_failures} of the ${slice.other_devices} others`;
    return `${slice.failures} of ${slice.devices} devices with ${slice.selector} ${how}, and ${others}, ${limit}`;
  }
  const begun = downloading + in_trial + updated + failed + silent - (set_aside ?? 0);
  return `${failures} of ${begun} devices ${how}${set_aside === undefined ? '' : ' since it was resumed'}, ${limit}`;
}

/** A device gets a set whole or not at all, so the halt of one slot is enough. */
export function commandsToGoOn({ id, hardware, slot, branch }: Rollout, selector: string): string[] {
  return [
    `pawl rollout halt --hardware ${hardware} --slot ${slot} --branch ${branch} --only ${shellWord(selector)}`,
    `pawl rollout resume --rollout-id ${id}`,
  ];
}
