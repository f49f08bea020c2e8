import {
  keepPreviousData,
  QueryClient,
  useQuery,
  type QueryState,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { call, type Answer, type Path, type Query } from './client.ts';

export const queryClient = new QueryClient({
  defaultOptions: {
    // Pawl may be on this very machine, so the browser's idea of being offline says nothing.
    queries: { networkMode: 'always', retry: false, staleTime: 500 },
    mutations: { networkMode: 'always' },
  },
});

// Asking again would swap an error that someone is reading for a loading state, so the error is put back.
const shownErrors = new WeakMap<object, Error>();
queryClient.getQueryCache().subscribe(({ query }) => {
  const { status, error } = query.state as QueryState;
  const shown = shownErrors.get(query);
  if (status === 'success' || query.getObserversCount() === 0) shownErrors.delete(query);
  else if (error) shownErrors.set(query, error);
  else if (shown) query.setState({ status: 'error', error: shown });
});

const USUAL_MS = 4000;
const TYPING_MS = 200;

export interface Asking {
  /** How often to refresh an answer while the tab is visible. */
  everyMs?: number | false;
  enabled?: boolean;
  /** Shows the last answer while a changed question is on its way, so that lists don't blink. */
  keepPrevious?: boolean;
  /** Waits until the typing rests. */
  isTyped?: boolean;
}

export const OFTEN = { everyMs: 1500 };
export const SELDOM = { everyMs: 30_000 };

export function question<P extends Path<'get'>>(
  path: P,
  query: Query<'get', P>,
  { everyMs = USUAL_MS, enabled = true, keepPrevious = false, isTyped = false }: Asking = {},
): UseQueryOptions<Answer<'get', P>> {
  return {
    queryKey: [path, query],
    queryFn: async ({ signal }) => {
      if (isTyped) await typingRests(signal);
      return call('get', path, query, { signal });
    },
    refetchInterval: ({ state }) => (state.data === undefined ? USUAL_MS : everyMs),
    enabled,
    ...(keepPrevious && { placeholderData: keepPreviousData }),
  };
}

/** The next key changes the question, which aborts this one. */
async function typingRests(signal: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, TYPING_MS));
  signal.throwIfAborted();
}

/** An answer that is fresh when a form opens and then stays, so that nothing changes the form under someone's hand. */
export function useSnapshot<P extends Path<'get'>>(
  path: P,
  query: Query<'get', P>,
  { enabled }: Pick<Asking, 'enabled'>,
): UseQueryResult<Answer<'get', P>> {
  const asked = question(path, query, { enabled, everyMs: false });
  return useQuery({ ...asked, queryKey: [...asked.queryKey, 'snapshot'], staleTime: 'static', gcTime: 0 });
}

type Rehearsable = { [P in Path<'post'>]: 'dry_run' extends keyof Query<'post', P> ? P : never }[Path<'post'>];

/** What a command would do. It is asked once the typing rests, and never answered from an earlier form. */
export function useDryRun<P extends Rehearsable>(
  path: P,
  query: Query<'post', P>,
  { enabled }: Pick<Asking, 'enabled'>,
): UseQueryResult<Answer<'post', P>> {
  return useQuery({
    queryKey: [path, query, 'dry run'],
    queryFn: async ({ signal }) => {
      await typingRests(signal);
      return call('post', path, Object.assign({}, query, { dry_run: true }), { signal });
    },
    refetchInterval: ({ state }) => state.error !== null && USUAL_MS,
    refetchOnWindowFocus: false,
    gcTime: 0,
    enabled,
  });
}

export function useApi<P extends Path<'get'>>(
  path: P,
  query: Query<'get', P>,
  asking?: Asking,
): UseQueryResult<Answer<'get', P>> {
  return useQuery(question(path, query, asking));
}
