import { badValue, LIMITS, parseQueryString, Problem } from '@pawl/api';
import {
  deviceIdFault,
  labelsIn,
  labelValueFault,
  MAX_LABELS,
  nameFault,
  type FaultFinder,
  type Poll,
} from '@pawl/protocol';
import type { Statement } from '@pawl/rules';

export interface ParsedPoll extends Poll, Statement {
  /** Each slot once, with the version in the User-Agent's first `<hardware>-<slot>/<version>` token. */
  asked: { slot: string; installed: string | undefined }[];
  /** Of the fleet key behind its signature, once that is checked. */
  keyId: string | undefined;
}

/** Unknown parameters are ignored: a device in the field can't be told to drop one. */
export function parsePoll(url: string, userAgent = ''): ParsedPoll {
  const query = parseQueryString(url);
  const { hardware, deviceid } = deviceIn(query);
  const slots = checked('slots', query.get('slots'), () => undefined);

  const slotNames = slots.split(',');
  if (slotNames.length > LIMITS.slotsPerPoll || slotNames.some(nameFault)) {
    const fault = `must be 1 to ${LIMITS.slotsPerPoll} slot names, separated by commas`;
    throw badValue('bad-parameter', 'Parameter "slots"', slots, fault);
  }
  requireFewLabels(userAgent);
  const asked = slotNames
    .filter(isFirstMention)
    .map((slot) => ({ slot, installed: tokenValue(userAgent, `${hardware}-${slot}/`) }));
  return { hardware, deviceid, slots, userAgent, asked, keyId: undefined, versionIn, label };
}

/** It reads just the one token. All of them are read only for the few polls that are recorded. */
function label(this: ParsedPoll, key: string): string | undefined {
  const value = tokenValue(this.userAgent, `+${key}/`);
  return value === undefined || !labelValueFault(value) ? value : labelsIn(this.userAgent)[key];
}

function requireFewLabels(userAgent: string): void {
  let signs = 0;
  for (let at = userAgent.indexOf('+'); at >= 0; at = userAgent.indexOf('+', at + 1)) signs++;
  const count = signs > MAX_LABELS ? Object.keys(labelsIn(userAgent)).length : 0;
  if (count > MAX_LABELS)
    throw new Problem('bad-header', `The poll states ${count} labels, and the limit is ${MAX_LABELS}.`);
}

function versionIn(this: ParsedPoll, slot: string): string | undefined {
  const asked = this.asked.find((one) => one.slot === slot);
  return asked ? asked.installed : tokenValue(this.userAgent, `${this.hardware}-${slot}/`);
}

export function deviceIn(query: Map<string, string>): Pick<Poll, 'hardware' | 'deviceid'> {
  return {
    hardware: checked('hardware', query.get('hardware'), nameFault),
    deviceid: checked('deviceid', query.get('deviceid'), deviceIdFault),
  };
}

export function tokenValue(userAgent: string, product: string): string | undefined {
  for (let start = userAgent.indexOf(product); start >= 0; start = userAgent.indexOf(product, start + 1)) {
    if (start > 0 && !isBlank(userAgent, start - 1)) continue;
    let end = start + product.length;
    while (end < userAgent.length && !isBlank(userAgent, end)) end++;
    return userAgent.slice(start + product.length, end);
  }
  return undefined;
}

function isBlank(text: string, index: number): boolean {
  return text.charCodeAt(index) <= 0x20;
}

function isFirstMention(slot: string, index: number, slots: string[]): boolean {
  return slots.indexOf(slot) === index;
}

function checked(key: string, value: string | undefined, findFault: FaultFinder): string {
  const fault = value === undefined ? undefined : findFault(value);
  if (value === undefined || fault) throw badValue('bad-parameter', `Parameter "${key}"`, value, fault ?? '');
  return value;
}
