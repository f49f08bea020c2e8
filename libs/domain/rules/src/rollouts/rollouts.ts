import type { PawlEvent } from '@pawl/events';
import type { Firmware } from '../releases/release.ts';
import { formatSelector } from '../selectors/syntax.ts';
import * as refusals from './refusals.ts';
import {
  isFullyActive,
  leader,
  notSuperseded,
  referenceTo,
  successorOf,
  type Rollout,
  type RolloutStep,
  type Scope,
} from './scope.ts';
import { inForce, isPausedSinceSuperseded } from './sway.ts';

export interface CreateRollout {
  rolloutId: number;
  firmware: Firmware;
  branch: string;
  steppingStone: boolean;
  only?: string;
  freshSeed: string;
}

export function createRollout(scope: Scope, command: CreateRollout): PawlEvent<'rollout.created'>[] {
  const { firmware } = command;
  const latest = scope.at(-1);
  if (latest && firmware.version_seq <= latest.versionSeq) throw refusals.versionNotNewer(firmware, latest);
  if (latest && firmware.epoch < latest.epoch) throw refusals.epochWouldFall(firmware, latest);

  const { hardware, slot, version, version_seq, epoch } = firmware;
  const data = {
    rollout_id: command.rolloutId,
    hardware,
    slot,
    branch: command.branch,
    version,
    version_seq,
    epoch,
    seed: seedAfter(latest) ?? command.freshSeed,
    stepping_stone: command.steppingStone,
    ...(command.only && { only: command.only }),
  };
  return [{ type: 'rollout.created', data }];
}

/** The same seed gives the same buckets, so a fix goes first to the devices that got the fault. */
export function seedAfter(latest: Rollout | undefined): string | undefined {
  return latest && !isFullyActive(latest) ? latest.seed : undefined;
}

export function expandRollout(scope: Scope, rolloutId: number, percent: number): RolloutStep[] {
  const rollout = changeableRollout(scope, rolloutId);
  if (percent < rollout.percent) throw refusals.percentWouldFall(rollout, percent);
  if (rollout.status === 'active' && rollout.percent === percent) return [];
  if (percent < 100 || rollout.only) requireNoOtherExperiment(scope, rollout);
  if (!rollout.steppingStone) requireNoStoneSkipped(scope, rollout);
  return [step('rollout.expanded', rollout, percent)];
}

/** Whatever a device is offered, a pause can stop it, so this one command is taken from a superseded rollout too. */
export function pauseRollout(scope: Scope, rolloutId: number): RolloutStep[] {
  const rollout = existingRollout(scope, rolloutId);
  if (!inForce(scope).has(rollout)) requireNotSuperseded(scope, rollout);
  if (rollout.status === 'inactive') return [];
  return [step('rollout.paused', rollout, rollout.percent)];
}

/** No rollout has started since a pause that may be undone, or it is at 100%, so no experiment stands in the way. */
export function resumeRollout(scope: Scope, rolloutId: number): RolloutStep[] {
  const rollout = existingRollout(scope, rolloutId);
  if (!isPausedSinceSuperseded(rollout)) requireNotSuperseded(scope, rollout);
  if (rollout.percent === 0) throw refusals.neverExpanded(rollout);
  if (rollout.status === 'active') return [];
  return [step('rollout.resumed', rollout, rollout.percent)];
}

export function changeableRollout(scope: Scope, rolloutId: number): Rollout {
  const rollout = existingRollout(scope, rolloutId);
  requireNotSuperseded(scope, rollout);
  return rollout;
}

export function existingRollout(scope: Scope, rolloutId: number): Rollout {
  const rollout = scope.find(({ id }) => id === rolloutId);
  if (!rollout) throw refusals.rolloutNotFound(rolloutId);
  return rollout;
}

function requireNotSuperseded(scope: Scope, rollout: Rollout): void {
  const successor = successorOf(scope, rollout);
  if (successor) throw refusals.superseded(rollout, successor, inForce(scope).has(rollout));
}

function requireNoOtherExperiment(scope: Scope, rollout: Rollout): void {
  const other = leader(scope);
  if (other && other !== rollout && other.status === 'active' && other.percent < 100) {
    throw refusals.experimentRunning(other);
  }
}

function requireNoStoneSkipped(scope: Scope, rollout: Rollout): void {
  const stone = notSuperseded(scope).findLast(
    (other) => other.id < rollout.id && other.steppingStone && !isFullyActive(other),
  );
  if (stone) throw refusals.stoneWouldBeSkipped(stone);
}

function step(type: Exclude<RolloutStep['type'], 'rollout.activated'>, rollout: Rollout, percent: number): RolloutStep {
  const data = { ...referenceTo(rollout), percent };
  if (type === 'rollout.paused' || !rollout.only) return { type, data };
  return { type: 'rollout.activated', data: { ...data, only: formatSelector(rollout.only) } };
}
