import type { Firmware } from '../releases/release.ts';

export const ACTION_STATES = [
  'offered',
  'downloading',
  'installing',
  'canceling',
  'canceled',
  'succeeded',
  'failed',
] as const;

export const EXECUTIONS = [
  'closed',
  'proceeding',
  'canceled',
  'scheduled',
  'rejected',
  'resumed',
  'downloaded',
  'download',
] as const;

export type ActionState = (typeof ACTION_STATES)[number];

/** One try at giving one device one firmware. It is stored, so add to it but change nothing. */
export interface Action {
  id: number;
  firmware: Firmware;
  rolloutId: number;
  /** What the device ran when it began. */
  from?: string;
  state: ActionState;
  /** Why it failed. */
  reason?: 'INSTALL_FAILED' | 'FELL_BACK' | 'BOOT_FAILED';
  /** The device's last words on it, or why Pawl ended it. */
  lines: string[];
  /** How often the image was sent in one piece. */
  downloads: number;
  hasFeedback?: boolean;
  awaitsConfirmation?: boolean;
  /** It reported success before its reboot, and has not been heard since. */
  awaitsReturn?: boolean;
  createdAt: number;
  updatedAt: number;
}

export interface Feedback {
  execution: (typeof EXECUTIONS)[number];
  finished: 'success' | 'failure' | 'none';
  progress?: { cnt: number; of: number };
  lines: string[];
  precedesReboot?: boolean;
}

/** A device that has installed one image this often, with no word of how it went, is going round in circles. */
export const MAX_DOWNLOADS = 5;

export function isOpen({ state }: Action): boolean {
  return state !== 'canceled' && state !== 'succeeded' && state !== 'failed';
}

export function isCancelable({ state }: Action): boolean {
  return state === 'offered' || state === 'downloading';
}

/** Feedback only moves an action forward, and the first verdict stands. So neither repeats nor their order matter. */
export function afterFeedback(action: Action, feedback: Feedback): Action {
  const { execution, finished, lines, precedesReboot } = feedback;
  const isSuccess = execution === 'closed' && finished !== 'failure';
  // It runs the firmware, whether or not it should have stopped.
  if (isSuccess && (isOpen(action) || action.state === 'canceled'))
    return { ...action, state: 'succeeded', lines, awaitsReturn: precedesReboot };
  if (!isOpen(action)) return action;
  if (execution === 'closed') return { ...action, state: 'failed', reason: 'INSTALL_FAILED', lines };
  if (execution === 'canceled' || execution === 'rejected') return afterCancelFeedback(action, feedback);

  const heard = { ...action, lines, hasFeedback: true };
  if (isInstalling(feedback)) return { ...heard, state: 'installing' };
  return action.state === 'offered' && execution !== 'scheduled' ? { ...heard, state: 'downloading' } : heard;
}

/** SWUpdate is `proceeding` from before its download, but until that is over it counts no step as done. */
function isInstalling({ execution, progress }: Feedback): boolean {
  return execution === 'proceeding' && (!progress || (progress.cnt > 0 && progress.of > 0));
}

export function afterCancelFeedback(action: Action, { execution, finished, lines }: Feedback): Action {
  if (action.state !== 'canceling') return action;
  if (execution === 'rejected' || (execution === 'closed' && finished === 'failure'))
    return { ...action, state: 'installing', lines };
  return execution === 'closed' || execution === 'canceled' ? { ...action, state: 'canceled' } : action;
}

/**
 * A device that asks for the image from its start is not in the middle of installing it, whatever it has said.
 * If this closes the action, the device must be refused.
 */
export function afterDownloadBegan(
  action: Action,
  { isFromStart, isWanted }: { isFromStart: boolean; isWanted: boolean },
): Action {
  if (!isOpen(action)) return action;
  if (isFromStart && (!isWanted || action.state === 'canceling')) return calledOff(action, 'It is no longer offered.');
  if (isFromStart && action.state === 'installing' && action.downloads >= MAX_DOWNLOADS) {
    const lines = [`It installed this ${MAX_DOWNLOADS} times, and never said how that went.`];
    return { ...action, state: 'failed', reason: 'BOOT_FAILED', lines };
  }
  return action.state === 'offered' ? { ...action, state: 'downloading' } : action;
}

/** A client that gives no feedback before its download, such as Zephyr's, installs as soon as it has the last byte. */
export function afterLastByte(action: Action, isWhole: boolean): Action {
  if (!isOpen(action)) return action;
  const state = action.state === 'downloading' && !action.hasFeedback ? 'installing' : action.state;
  return { ...action, state, downloads: action.downloads + Number(isWhole) };
}

/** Ends it by Pawl's doing, so that the failure which the device then reports is not held against the firmware. */
export function calledOff(action: Action, why: string): Action {
  return isOpen(action) ? { ...action, state: 'canceled', lines: [why] } : action;
}
