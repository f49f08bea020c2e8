import { labelKeyFault, labelValueFault, MAX_LABELS, versionFault, type Labels } from '@pawl/protocol';
import { isOpen, type Action } from './action.ts';

const HOUR_MS = 3_600_000;

/** What is kept of a device, which hawkBit calls a controller. It is stored, so add to it but change nothing. */
export interface Controller {
  importedVersion?: string;
  attributes: Record<string, string>;
  /** From then on it is asked for them again, in Unix milliseconds. */
  attributesDueAt: number;
  /** By its last success. */
  installed?: { version: string; actionId?: number };
  failed: string[];
  /** The log's position when an action was last opened or cancelled. */
  decidedAt: number;
  /** It has turned auto-confirmation off. */
  asksFirst?: boolean;
  /** Newest first. Only the newest can be open. */
  actions: Action[];
}

export function newController(): Controller {
  return { attributes: {}, attributesDueAt: 0, failed: [], decidedAt: 0, actions: [] };
}

export function versionOf({ installed, attributes, importedVersion }: Omit<Controller, 'actions'>): string | undefined {
  const { version } = attributes;
  return installed?.version ?? (version === undefined || versionFault(version) ? importedVersion : version);
}

/** Those that are spelt as labels, and of too many the first by key. A selector names the version as `pawl/version`. */
export function labelsOf(attributes: Controller['attributes']): Labels | undefined {
  const labels = Object.entries(attributes)
    .filter(([key, value]) => key !== 'version' && !labelKeyFault(key) && !labelValueFault(value))
    .sort(([one], [other]) => (one < other ? -1 : 1));
  return labels.length > 0 ? Object.fromEntries(labels.slice(0, MAX_LABELS)) : undefined;
}

export function openAction({ actions: [newest] }: Controller): Action | undefined {
  return newest && isOpen(newest) ? newest : undefined;
}

/** Changes one action, and draws the consequences if that is a verdict. */
export function withAction(device: Controller, id: number, change: (action: Action) => Action): Controller {
  const before = device.actions.find((action) => action.id === id);
  if (!before) return device;
  const after = change(before);
  const changed = { ...device, actions: device.actions.map((action) => (action === before ? after : action)) };
  if (after.state === before.state) return changed;

  const { version } = after.firmware;
  const others = device.failed.filter((failed) => failed !== version);
  const lastSuccess = device.installed?.actionId ?? 0;
  if (after.state === 'failed')
    return { ...changed, failed: [...others, version], installed: id === lastSuccess ? undefined : device.installed };
  if (after.state !== 'succeeded') return changed;
  return id < lastSuccess
    ? device
    : { ...changed, failed: others, installed: { version, actionId: id }, attributesDueAt: 0 };
}

export interface AttributeChange {
  mode: 'merge' | 'replace' | 'remove';
  data: Record<string, string>;
}

export function afterAttributes(device: Controller, { mode, data }: AttributeChange, now: number): Controller {
  const kept = mode === 'replace' ? [] : Object.entries(device.attributes).filter(([key]) => !Object.hasOwn(data, key));
  const attributes = { ...Object.fromEntries(kept), ...(mode !== 'remove' && data) };
  const told = mode === 'remove' || data.version === undefined ? device : afterStating(device, data.version);
  // It may only be waiting for its reboot, and some clients speak only when they are asked.
  const hours = told.actions.some(({ id, reason }) => reason === 'FELL_BACK' && id > (told.installed?.actionId ?? 0))
    ? 1
    : 24;
  return { ...told, attributes, attributesDueAt: now + hours * HOUR_MS };
}

/** The attribute `version` overturns a verdict in two cases: it is back where it was, or it has arrived after all. */
function afterStating(device: Controller, version: string): Controller {
  const success = device.actions.find(({ id }) => id === device.installed?.actionId);
  if (success?.from === version) {
    const lines = [`It reported success, and then stated ${version} again.`];
    return withAction(device, success.id, (action) => ({
      ...action,
      state: 'failed',
      reason: 'FELL_BACK',
      lines,
      awaitsReturn: undefined,
    }));
  }
  const last = device.actions.find(({ firmware }) => firmware.version === version);
  if (last?.state !== 'canceled' && last?.reason !== 'FELL_BACK') return device;
  return withAction(device, last.id, (action) => ({ ...action, state: 'succeeded', reason: undefined, lines: [] }));
}

export function afterReturn(device: Controller): Controller {
  return { ...device, actions: device.actions.map((action) => ({ ...action, awaitsReturn: undefined })) };
}
