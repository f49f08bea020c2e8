import { labelKeyFault, labelValueFault, MAX_LABELS, type Labels } from '@pawl/protocol';
import { matches, parseSelector, statementOf } from '@pawl/rules';
import type { LabelSpread } from '@pawl/simulator';
import { quote } from '@pawl/text';

const SHARE = /^([^:]+)(?::(\d{1,9}(?:\.\d+)?)%?)?$/;

/** From one text for each key, such as `rev=a:50,b:40,c:10`. A value with no weight has 1. */
export function parseSpread(texts: string[]): LabelSpread {
  if (texts.length > MAX_LABELS) throw new Error(`A device has at most ${MAX_LABELS} labels.`);
  const spread = new Map<string, Map<string, number>>();
  for (const text of texts) {
    const [, key, shares] = /^([^=]*)=([^=]*)$/.exec(text) ?? [];
    if (key === undefined || shares === undefined) throw misshapen(text);
    const fault = labelKeyFault(key);
    if (fault) throw new Error(`--labels has the key ${quote(key)}, which ${fault}.`);
    if (spread.has(key)) throw new Error(`--labels is given twice for ${key}.`);
    spread.set(key, parseWeights(shares, text));
  }
  return spread;
}

export function selects(selector: string, labels: Labels): boolean {
  return matches(parseSelector(selector), statementOf(labels));
}

function parseWeights(shares: string, text: string): Map<string, number> {
  const weights = new Map<string, number>();
  for (const share of shares.split(',')) {
    const [, value, weight = '1'] = SHARE.exec(share) ?? [];
    if (value === undefined || Number(weight) === 0) throw misshapen(text);
    const fault = labelValueFault(value);
    if (fault) throw new Error(`--labels has the value ${quote(value)}, which ${fault}.`);
    if (weights.has(value)) throw new Error(`--labels has ${value} twice in ${quote(text)}.`);
    weights.set(value, Number(weight));
  }
  return weights;
}

function misshapen(text: string): Error {
  return new Error(
    `--labels takes one key with its values and their weights above 0, as rev=a:50,b:40,c:10, and got ${quote(text)}.`,
  );
}
