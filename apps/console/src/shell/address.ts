import { useEffect, useEffectEvent, useState } from 'react';
import { useSearchParams } from 'react-router';
import { urlOf } from '../api/client.ts';

type Parameters = Partial<Record<string, string>>;
type Change = (changes: Parameters, options?: { replace: boolean }) => void;

export const SETTLE_MS = 150;

/** A view's filters and page live in its address, so that it can be shared and gone back to. Empty means absent. */
export function useAddress(): [Parameters, Change] {
  const [search, setSearch] = useSearchParams();
  const present = (entries: [string, string | undefined][]): [string, string][] =>
    entries.flatMap(([key, value]) => (value ? [[key, value]] : []));
  const parameters = Object.fromEntries(present([...search]));
  return [parameters, (changes, options) => setSearch(present(Object.entries({ ...parameters, ...changes })), options)];
}

/** A value that is being typed or dragged. It is committed once it rests, and follows changes from elsewhere. */
export function useDraft(committed: string, commit: (value: string) => void): [string, (value: string) => void] {
  const [draft, setDraft] = useState<string>();
  const settle = useEffectEvent((value: string) => {
    commit(value);
    setDraft(undefined);
  });
  useEffect(() => {
    if (draft === undefined) return;
    const timer = setTimeout(() => settle(draft), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  return [draft ?? committed, setDraft];
}

export const addressOf = {
  rollout: (id: number): string => `/rollouts/${id}`,
  devices: (hardware: string, version?: string): string => urlOf('/devices', { hardware, version }),
  // In the query, since an id such as ".." can't be a part of a path.
  device: (hardware: string, id: string): string => urlOf(`/devices/${hardware}`, { id }),
};
