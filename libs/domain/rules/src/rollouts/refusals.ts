import { Refusal } from '../refusal.ts';
import type { Firmware } from '../releases/release.ts';
import { describeScope, type Rollout } from './scope.ts';
import { isPausedSinceSuperseded } from './sway.ts';

export function rolloutNotFound(id: number): Refusal {
  return new Refusal('rollout-not-found', `There is no rollout ${id}. See: pawl rollout history`);
}

export function versionNotNewer(firmware: Firmware, latest: Rollout): Refusal {
  return new Refusal(
    'version-not-newer',
    firmware.version_seq === latest.versionSeq
      ? `Rollout ${latest.id} already has ${latest.version} on ${describeScope(latest)}. Expand that one.`
      : `${firmware.version} (version_seq ${firmware.version_seq}) is older than ${latest.version} ` +
          `(${latest.versionSeq}) of rollout ${latest.id} on ${describeScope(latest)}, and devices never downgrade. ` +
          'To go back to it, upload it again under a new version.',
  );
}

export function epochWouldFall(firmware: Firmware, latest: Rollout): Refusal {
  return new Refusal(
    'epoch-would-fall',
    `${firmware.version} has epoch ${firmware.epoch}, below epoch ${latest.epoch} of rollout ${latest.id} on ` +
      `${describeScope(latest)}. Upload firmware that supports epoch ${latest.epoch} or later.`,
  );
}

export function percentWouldFall(rollout: Rollout, percent: number): Refusal {
  return new Refusal(
    'percent-would-fall',
    `Rollout ${rollout.id} is at ${rollout.percent}% and can't fall to ${percent}%. To stop it, pause it.`,
  );
}

export function neverExpanded(rollout: Rollout): Refusal {
  return new Refusal('never-expanded', `Rollout ${rollout.id} was never expanded, so it can't be resumed. Expand it.`);
}

export function superseded(rollout: Rollout, by: Rollout, isInForce: boolean): Refusal {
  const canPause = isInForce && rollout.status === 'active';
  const left = canPause
    ? 'can only be paused'
    : isPausedSinceSuperseded(rollout)
      ? 'can only be resumed'
      : "can't be changed";
  return new Refusal(
    'superseded',
    `Rollout ${rollout.id} is superseded by rollout ${by.id} on ${describeScope(by)} and ${left}. ` +
      `Work with rollout ${by.id}, or create a new one.`,
  );
}

export function oldEdgeRunning(rollout: Rollout): Refusal {
  const cause = rollout.set
    ? 'it is part of a set'
    : `a rollout on ${describeScope(rollout)} is narrowed, or is superseded and paused`;
  return new Refusal(
    'old-edge-running',
    `An edge of an earlier release is running, and would misread rollout ${rollout.id}, because ` +
      `${cause}. Upgrade every edge first.`,
  );
}

export function experimentRunning(other: Rollout): Refusal {
  return new Refusal(
    'experiment-running',
    `Rollout ${other.id} is still an experiment on ${describeScope(other)} (${other.percent}%). ` +
      'Pause it or expand it to 100% first.',
  );
}

export function stoneWouldBeSkipped(stone: Rollout): Refusal {
  return new Refusal(
    'stone-would-be-skipped',
    `Rollout ${stone.id} on ${describeScope(stone)} is a stepping stone that is not active at 100%, so devices ` +
      'would skip it. Expand it to 100%, or replace it with another stepping stone.',
  );
}
