import type { EventData, PawlEvent } from '@pawl/events';
import { contains } from '../access/rights.ts';

/** Without a hardware, it protects the branch of every hardware. */
export type Protection = EventData<'branch.protected'>;

/** The events that began the protections now in force, oldest first. */
export function protectionsOf<Event extends PawlEvent>(history: Event[]): (Event & PawlEvent<'branch.protected'>)[] {
  const inForce = new Map<string, Event & PawlEvent<'branch.protected'>>();
  for (const event of history) {
    if (event.type === 'branch.protected')
      inForce.set(keyOf(event.data), event as Event & PawlEvent<'branch.protected'>);
    if (event.type === 'branch.unprotected') inForce.delete(keyOf(event.data));
  }
  return [...inForce.values()];
}

export function protectBranch(history: PawlEvent[], data: Protection): PawlEvent[] {
  const isThere = protectionsOf(history).some((protection) => keyOf(protection.data) === keyOf(data));
  return isThere ? [] : [{ type: 'branch.protected', data }];
}

/** Lifts every protection within the reach. One for every hardware outlasts a command about one of them. */
export function unprotectBranch(history: PawlEvent[], reach: Protection): PawlEvent[] {
  return protectionsOf(history)
    .filter(({ data }) => contains(reach, data))
    .map(({ data }) => ({ type: 'branch.unprotected', data }));
}

export function protectedBranches(history: PawlEvent[], hardware: string): string[] {
  return protectionsOf(history).flatMap(({ data }) => ((data.hardware ?? hardware) === hardware ? [data.branch] : []));
}

function keyOf({ branch, hardware = '' }: Protection): string {
  return `${hardware}/${branch}`;
}
