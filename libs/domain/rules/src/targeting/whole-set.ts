import type { SetMember } from '../rollouts/scope.ts';
import type { Offer, Resolution } from './resolve.ts';

/** What a device runs in each slot, and what it would be told there if there were no sets. */
export interface Slots {
  /** The least `version_seq` that its version can have, or 0 if that is unknown. */
  seqIn(slot: string): number;
  resolveAlone(slot: string): Resolution;
}

/**
 * The member of an offer's set that the device would be left without. It has a member if it runs it or later
 * firmware, or has an offer of that which is whole in its turn. This looks only at the present, so it holds between the
 * events of one step too, and under a halt of one slot.
 */
export function missingMember(offer: Offer, slots: Slots, checked?: Set<string>): SetMember | undefined {
  for (const member of (offer.stone ?? offer.record).set ?? []) {
    if (member.slot === offer.firmware.slot || slots.seqIn(member.slot) >= member.version_seq) continue;
    const other = slots.resolveAlone(member.slot);
    if (other.outcome !== 'offer' || other.firmware.version_seq < member.version_seq) return member;

    checked ??= new Set([offer.firmware.slot]);
    if (!checked.has(member.slot) && missingMember(other, slots, checked.add(member.slot))) return member;
  }
  return undefined;
}
