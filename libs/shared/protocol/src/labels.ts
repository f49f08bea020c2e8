export const MAX_LABELS = 16;

/** What a device says that it is, such as `{ region: 'eu', rev: 'c' }`. */
export type Labels = Readonly<Record<string, string>>;

const WORD = '[A-Za-z0-9](?:[\\w.-]{0,61}[A-Za-z0-9])?';
const WHOLE_WORD = new RegExp(`^${WORD}$`);
const TOKEN = new RegExp(`(?<![!-\\uffff])\\+(${WORD})/(${WORD})?(?![!-\\uffff])`, 'g');
const SPELLING = 'must be up to 63 letters, digits, ".", "_" or "-", with a letter or digit at each end';

export function labelKeyFault(key: string): string | undefined {
  return WHOLE_WORD.test(key) ? undefined : SPELLING;
}

export function labelValueFault(value: string): string | undefined {
  return value === '' ? undefined : labelKeyFault(value);
}

export function labelTokens(labels: Labels): string[] {
  return Object.entries(labels).map(([key, value]) => `+${key}/${value}`);
}

/**
 * The labels among a poll's tokens. Of two with one key, the first counts. A token of another shape is no label, since
 * a User-Agent may hold anything.
 */
export function labelsIn(tokens: string): Labels {
  // With no prototype, "constructor" is a key like any other.
  const labels = Object.create(null) as Record<string, string>;
  for (const [, key = '', value = ''] of tokens.matchAll(TOKEN)) labels[key] ??= value;
  return labels;
}

export function labelOf(labels: Labels | undefined, key: string): string | undefined {
  return labels && Object.hasOwn(labels, key) ? labels[key] : undefined;
}
