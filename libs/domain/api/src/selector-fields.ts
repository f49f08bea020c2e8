import { MAX_LABELS, type Labels } from '@pawl/protocol';
import { formatSelector, parseSelector, SelectorError, VERSION_KEY, type Selector } from '@pawl/rules';
import { z } from 'zod';

/** A handler gets it in its usual spelling. */
function selectorField(findFault: (selector: Selector) => string | undefined): z.ZodString {
  return z
    .string()
    .superRefine((text, context) => {
      const parsed = tryParse(text);
      const message = typeof parsed === 'string' ? parsed : findFault(parsed);
      if (message) context.addIssue({ code: 'custom', message });
    })
    .overwrite((text) => {
      const parsed = tryParse(text);
      return typeof parsed === 'string' ? text : formatSelector(parsed);
    });
}

function tryParse(text: string): Selector | string {
  try {
    return parseSelector(text);
  } catch (error) {
    if (error instanceof SelectorError) return error.message;
    throw error;
  }
}

const MEANING = 'Only devices whose labels match, such as "region=eu,rev in (b,c),!lab"';

export const selector = selectorField(() => undefined).describe(MEANING);

/** A device would leave such a rollout by taking it. */
export const rolloutSelector = selectorField((terms) =>
  terms.some(({ key }) => key === VERSION_KEY)
    ? `can name ${VERSION_KEY} in a halt or a list, but not in a rollout`
    : undefined,
).describe(MEANING);

export const labelList = selectorField((terms) =>
  terms.length <= MAX_LABELS &&
  terms.every(({ key, isAllBut, values }) => key !== VERSION_KEY && !isAllBut && values.length === 1)
    ? undefined
    : `must be up to ${MAX_LABELS} labels, such as "region=eu,rev=c"`,
);

export function parseLabelList(text: string): Labels {
  return Object.fromEntries(parseSelector(text).map(({ key, values }) => [key, values.join()]));
}
