import { nameFault, versionFault } from '@pawl/protocol';
import { z } from 'zod';
import { LIMITS } from './limits.ts';

export interface SlotVersion {
  slot: string;
  version: string;
}

/** No version has a space or a "/", so a list of them needs no escapes. */
export function formatSlotVersions(some: SlotVersion[]): string {
  return some.map(({ slot, version }) => `${slot}/${version}`).join(' ');
}

export function parseSlotVersions(text: string): SlotVersion[] {
  return text.split(' ').map((pair) => {
    const [slot = '', ...rest] = pair.split('/');
    return { slot, version: rest.join('/') };
  });
}

export const slotVersions = z.string().superRefine((text, context) => {
  const message = faultOf(parseSlotVersions(text));
  if (message) context.addIssue({ code: 'custom', message });
});

function faultOf(pairs: SlotVersion[]): string | undefined {
  if (pairs.some(({ slot, version }) => nameFault(slot) ?? versionFault(version)))
    return 'must be SLOT/VERSION pairs with a space between, such as "rootfs/2.0 appfs/2.0" (write "+" as %2B)';
  if (pairs.length > LIMITS.slotsPerPoll) return `must name at most ${LIMITS.slotsPerPoll} slots`;
  return new Set(pairs.map(({ slot }) => slot)).size < pairs.length ? 'must name each slot once' : undefined;
}
