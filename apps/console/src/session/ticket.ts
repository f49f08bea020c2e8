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

/** The ticket that the tabs share, even if a token hides it in this one. */
export function sharedTicket(): string | undefined {
  return localStorage.getItem(KEY) ?? undefined;
}

export function forgetTicket(): void {
  (sessionStorage.getItem(KEY) === null ? localStorage : sessionStorage).removeItem(KEY);
  dispatchEvent(new Event(CHANGE));
}

export function forgetAllTickets(): void {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(KEY);
  dispatchEvent(new Event(CHANGE));
}

/** Calls `listener` when this tab or another signs in or out. */
export function watchTicket(listener: () => void): () => void {
  const watching = new AbortController();
  for (const type of [CHANGE, 'storage']) addEventListener(type, listener, { signal: watching.signal });
  return () => watching.abort();
}
