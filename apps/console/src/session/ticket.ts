const KEY = 'pawl.ticket';
const CHANGE = 'pawl:ticket';

export function currentTicket(): string | undefined {
  return sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? undefined;
}

/** A ticket from signing in expires, so other tabs may share it. */
export function keepTicket(ticket: string): void {
  sessionStorage.removeItem(KEY);
  localStorage.setItem(KEY, ticket);
  dispatchEvent(new Event(CHANGE));
}

/** A pasted token may be good for years, so it goes when its tab does. */
export function keepToken(token: string): void {
  sessionStorage.setItem(KEY, token);
  dispatchEvent(new Event(CHANGE));
}

export function isToken(): boolean {
  return sessionStorage.getItem(KEY) !== null;
}

export function forgetTicket(): void {
  (isToken() ? sessionStorage : localStorage).removeItem(KEY);
  dispatchEvent(new Event(CHANGE));
}

/** Calls `listener` when this tab or another signs in or out. */
export function watchTicket(listener: () => void): () => void {
  const watching = new AbortController();
  for (const type of [CHANGE, 'storage']) addEventListener(type, listener, { signal: watching.signal });
  return () => watching.abort();
}
