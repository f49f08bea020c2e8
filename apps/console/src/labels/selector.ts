import type { UseQueryResult } from '@tanstack/react-query';
import { useState } from 'react';
import { isRefusal, type Answer } from '../api/client.ts';
import { useApi } from '../api/queries.ts';

/** The devices that a selector picks from. */
export interface Among {
  hardware: string;
  slot?: string;
  branch?: string;
}

export interface SelectorDraft {
  hardware: string;
  text: string;
  setText: (text: string) => void;
  /** As it was typed, so that the server's "at character N" fits. Undefined is everyone. */
  only: string | undefined;
  matching: UseQueryResult<Answer<'get', '/v2/fleet/count'>>;
  /** Why the server can't read it. */
  fault: string | undefined;
}

export function useSelector(among: Among, initial = ''): SelectorDraft {
  return useCheckedSelector(among, ...useState(initial));
}

/** Only the server reads selectors, so the page and the rollouts can never differ on what one means. */
export function useCheckedSelector(among: Among, text: string, setText: (text: string) => void): SelectorDraft {
  const only = text.trim() === '' ? undefined : text;
  const asking = { enabled: among.hardware !== '', isTyped: only !== undefined };
  const matching = useApi('/v2/fleet/count', { ...among, only }, asking);
  const { error } = matching;
  const fault = only !== undefined && isRefusal(error) && error.status === 400 ? reworded(error) : undefined;
  return { hardware: among.hardware, text, setText, only, matching, fault };
}

/** The server names its parameter and quotes the text, which here is just above. */
function reworded({ message }: Error): string {
  return message.replace(/^Parameter "only"/, 'The selector').replace(/ It was ".*$/s, '');
}

/** Adds a label to a selector. A second value of one key joins the first, since no device has both. */
export function withLabel(text: string, key: string, value: string): string {
  const terms = text.split(/,(?![^(]*\))/).flatMap((term) => term.trim() || []);
  for (const [index, term] of terms.entries()) {
    const [, named, one, several] = /^([^\s=!]+)(?:\s*==?(.*)|\s+in\s*\((.*)\))$/.exec(term) ?? [];
    if (named !== key) continue;
    const values = (one ?? several ?? '').split(',').map((known) => known.trim());
    return values.includes(value) ? text : terms.with(index, `${key} in (${[...values, value].join()})`).join();
  }
  return [...terms, `${key}=${value}`].join();
}

/** An empty selector is everyone. */
export function audience(only: string | undefined): string {
  return only === undefined || only === '' ? 'every device' : only;
}
