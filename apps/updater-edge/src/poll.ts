import { badValue, LIMITS, parseQueryString, Problem } from '@pawl/api';
import type { FleetKey, Poll } from '@pawl/device-signature';
import { deviceIdFault, nameFault, type FaultFinder } from '@pawl/names';

export interface ParsedPoll extends Poll {
  slotNames: string[];
}

/** Unknown parameters are ignored: a device in the field can't be told to drop one. */
export function parsePoll(url: string, userAgent = ''): ParsedPoll {
  const query = parseQueryString(url);
  const hardware = checked('hardware', query.get('hardware'), nameFault);
  const deviceid = checked('deviceid', query.get('deviceid'), deviceIdFault);
  const slots = checked('slots', query.get('slots'), () => undefined);

  const slotNames = slots.split(',');
  if (slotNames.length > LIMITS.slotsPerPoll || slotNames.some(nameFault)) {
    const fault = `must be 1 to ${LIMITS.slotsPerPoll} slot names, separated by commas`;
    throw badValue('bad-parameter', 'Parameter "slots"', slots, fault);
  }
  return { hardware, deviceid, slots, userAgent, slotNames: slotNames.filter(isFirstMention) };
}

export function requireSignature(fleetKey: FleetKey, poll: Poll, signature: string | undefined): void {
  const verdict = signature === undefined ? 'missing' : fleetKey.verify(signature, poll);
  if (verdict === 'valid') return;
  const details = {
    missing: 'The request has no X-YFirmware-Signature. Sign it with the key from: pawl device key',
    malformed: 'X-YFirmware-Signature must be <key id>:<HMAC-SHA256 in hex>.',
    'unknown-key': `The signature's key id is not this edge's, ${fleetKey.id}. Every service needs the same fleet key.`,
    wrong:
      "The signature doesn't match. With this device's own secret, sign: target_state, hardware, deviceid, slots " +
      'and User-Agent, decoded and joined by newlines.',
  };
  throw new Problem('bad-signature', details[verdict]);
}

/** The version in the User-Agent's first `<hardware>-<slot>/<version>` token. */
export function installedVersion({ userAgent, hardware }: Poll, slot: string): string | undefined {
  const product = `${hardware}-${slot}/`;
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
