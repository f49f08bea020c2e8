import type { Labels } from '@pawl/protocol';
import type { Firmware } from '../releases/release.ts';
import { statementOf } from '../selectors/selector.ts';
import type { Offer, Resolution } from '../targeting/resolve.ts';
import type { TargetIndex } from '../targeting/target-index.ts';
import { isCancelable, type Action } from './action.ts';
import { labelsOf, openAction, versionOf, withAction, type Controller } from './controller.ts';

const KEPT_ACTIONS = 10;

/** All of a device that bears on what it is offered. */
export interface Profile {
  version?: string;
  labels?: Labels;
  failed: string[];
}

export interface Place {
  hardware: string;
  deviceid: string;
  slot: string;
}

export type Wanted = Pick<Action, 'firmware' | 'rolloutId'>;

export function profileOf(device: Omit<Controller, 'actions'>): Profile {
  return { version: versionOf(device), labels: labelsOf(device.attributes), failed: device.failed };
}

/** What a device should install now, if anything. */
export function wantedFor(
  targets: TargetIndex,
  { hardware, deviceid, slot }: Place,
  profile: Profile,
): Wanted | undefined {
  const resolution = inOneSlot(targets.resolve(hardware, deviceid, slot, profile.version, statementOf(profile.labels)));
  if (resolution.outcome !== 'offer' || !isNews(resolution.firmware, profile)) return undefined;
  return { firmware: resolution.firmware, rolloutId: sourceOf(resolution).rolloutId };
}

/** These clients update one slot, so they can never have a set whole. */
export function inOneSlot(resolution: Resolution): Resolution {
  if (resolution.outcome !== 'offer') return resolution;
  const { record, stone, firmware } = resolution;
  const missing = sourceOf(resolution).set?.find(({ slot }) => slot !== firmware.slot);
  return missing ? { outcome: 'hold', reason: 'set-incomplete', record, stone, missing } : resolution;
}

function sourceOf({ stone, record }: Offer): Offer['record'] {
  return stone ?? record;
}

function isNews({ version }: Firmware, profile: Profile): boolean {
  return version !== profile.version && !profile.failed.includes(version);
}

export function isFor(action: Action, wanted: Wanted | undefined): boolean {
  return action.firmware.version_seq === wanted?.firmware.version_seq;
}

/** Cancels an action that is no longer wanted, unless it has begun to install. */
export function withoutUnwanted(device: Controller, wanted: Wanted | undefined, position: number): Controller {
  const open = openAction(device);
  if (!open || !isCancelable(open) || isFor(open, wanted)) return device;
  const lines = [wanted ? `${wanted.firmware.version} is offered in its place.` : 'It is no longer offered.'];
  return {
    ...withAction(device, open.id, (action) => ({ ...action, state: 'canceling', lines })),
    decidedAt: position,
  };
}

export function withNewAction(
  device: Controller,
  wanted: Wanted,
  { id, position, now }: Record<'id' | 'position' | 'now', number>,
): Controller {
  const action: Action = {
    ...wanted,
    id,
    from: versionOf(device),
    state: 'offered',
    lines: [],
    downloads: 0,
    awaitsConfirmation: device.asksFirst,
    createdAt: now,
    updatedAt: now,
  };
  const kept = device.actions.filter((old, age) => age < KEPT_ACTIONS - 1 || old.id === device.installed?.actionId);
  return { ...device, actions: [action, ...kept], decidedAt: position };
}
