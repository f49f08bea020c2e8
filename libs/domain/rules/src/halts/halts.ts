import type { EventData, PawlEvent, ScopeId } from '@pawl/events';
import { isEquivalent, isWithin } from '../selectors/selector.ts';
import { selectorOf } from '../selectors/syntax.ts';

/** Without a slot it covers every slot, and without a branch every branch. `only` or `deviceid` narrows it. */
export type HaltScope = EventData<'halt.released'>;

type Place = Omit<ScopeId, 'hardware'>;

/** Whether it holds some devices of a scope. */
export function touches(halt: HaltScope, { slot, branch }: Place): boolean {
  return (halt.slot ?? slot) === slot && (halt.branch ?? branch) === branch;
}

/** Whether it holds them all. */
export function covers(halt: HaltScope, place: Place): boolean {
  return halt.only === undefined && halt.deviceid === undefined && touches(halt, place);
}

/** The events that began the halts now in force on one hardware, oldest first. */
export function haltsOf<Event extends PawlEvent>(history: Event[]): (Event & PawlEvent<'halt.declared'>)[] {
  return history.reduce<(Event & PawlEvent<'halt.declared'>)[]>(withHaltEvent, []);
}

export function withHaltEvent<Event extends PawlEvent>(
  halts: (Event & PawlEvent<'halt.declared'>)[],
  event: Event,
): (Event & PawlEvent<'halt.declared'>)[] {
  if (event.type === 'halt.declared') return [...halts, event as Event & PawlEvent<'halt.declared'>];
  if (event.type !== 'halt.released' && event.type !== 'halt.eased') return halts;
  return halts.filter(({ data }) => !isSameHalt(data, event.data));
}

export function declareHalt(history: PawlEvent[], data: EventData<'halt.declared'>): PawlEvent[] {
  return haltsOf(history).some((halt) => isSameHalt(halt.data, data)) ? [] : [{ type: 'halt.declared', data }];
}

/**
 * Releases every halt within the scope. A wider one stays, since whoever declared it meant more. An edge that knows no
 * narrowing holds a whole slot and branch from the first halt to the first `halt.released`, so that event comes last.
 */
export function releaseHalts(history: PawlEvent[], scope: HaltScope): PawlEvent[] {
  const standing = new Set(haltsOf(history).map(({ data }) => data));
  return [...standing]
    .filter((halt) => liesWithin(halt, scope))
    .map((halt) => {
      standing.delete(halt);
      const { hardware, slot, branch, only, deviceid } = halt;
      const type = standing.values().some((other) => hasSamePlace(other, halt)) ? 'halt.eased' : 'halt.released';
      return { type, data: { hardware, slot, branch, only, deviceid } };
    });
}

function liesWithin(halt: HaltScope, scope: HaltScope): boolean {
  const parts = ['slot', 'branch', 'deviceid'] as const;
  return (
    parts.every((part) => (scope[part] ?? halt[part]) === halt[part]) &&
    isWithin(selectorOf(halt.only), selectorOf(scope.only))
  );
}

function hasSamePlace(one: HaltScope, other: HaltScope): boolean {
  return one.slot === other.slot && one.branch === other.branch;
}

function isSameHalt(one: HaltScope, other: HaltScope): boolean {
  return (
    hasSamePlace(one, other) &&
    one.deviceid === other.deviceid &&
    isEquivalent(selectorOf(one.only), selectorOf(other.only))
  );
}
