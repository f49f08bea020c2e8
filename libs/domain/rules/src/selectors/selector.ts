import { labelOf, type Labels } from '@pawl/protocol';

/** Stands for the version that a device runs in the slot. No device can state a key with a "/". */
export const VERSION_KEY = 'pawl/version';

/** What one key may be. */
export interface Term {
  key: string;
  mayBeAbsent: boolean;
  /** Whether `values` are those that it may not have. */
  isAllBut: boolean;
  values: readonly string[];
}

/** A device must meet every term, so the empty selector is everyone. */
export type Selector = readonly Term[];

/** What a device says of itself. */
export interface Statement {
  versionIn(slot: string): string | undefined;
  label(key: string): string | undefined;
}

export function statementOf(labels?: Labels, versionIn: Statement['versionIn'] = () => undefined): Statement {
  return { versionIn, label: (key) => labelOf(labels, key) };
}

/** The first term that a device doesn't meet. `version` is what it runs in the slot in question. */
export function failedTerm(selector: Selector, stated: Statement, version?: string): Term | undefined {
  for (const term of selector)
    if (!allows(term, term.key === VERSION_KEY ? version : stated.label(term.key))) return term;
  return undefined;
}

export function matches(selector: Selector | undefined, stated: Statement, version?: string): boolean {
  return !selector || !failedTerm(selector, stated, version);
}

/** Whether every device that matches `inner` matches `outer` too. */
export function isWithin(inner: Selector = [], outer: Selector = []): boolean {
  return outer.every((term) => {
    const own = inner.filter(({ key }) => key === term.key);
    // Values that no term names all fare alike, so one stands for them all. No value has a space.
    const cases = [undefined, ' ', ...[term, ...own].flatMap(({ values }) => values)];
    return cases.every((value) => allows(term, value) || !own.every((one) => allows(one, value)));
  });
}

export function isEquivalent(one: Selector | undefined, other: Selector | undefined): boolean {
  return isWithin(one, other) && isWithin(other, one);
}

function allows({ mayBeAbsent, isAllBut, values }: Term, value: string | undefined): boolean {
  return value === undefined ? mayBeAbsent : values.includes(value) !== isAllBut;
}
