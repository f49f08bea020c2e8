import { ROOT } from '../shell/root.ts';

// Two Pawls under one host share the browser's storage, and must not be sent each other's tickets.
const KEY = `pawl.ticket${ROOT}`;
const LOGIN_KEY = `pawl.login${ROOT}`;
const CHANGE = 'pawl:ticket';

export interface Session {
  ticket: string;
  renewal?: string;
}

/** A sign-in whose ticket is renewed. It is one item, so that no tab ever sees half of a renewal. */
interface Login extends Required<Session> {
  /** Stays the same from one ticket to the next. */
  id: string;
}

let lastWords: string | undefined;

export function currentTicket(): string | undefined {
  return sessionStorage.getItem(KEY) ?? sharedTicket();
}

/** The ticket that the tabs share, even if a token hides it in this one. */
export function sharedTicket(): string | undefined {
  return sharedLogin()?.ticket ?? localStorage.getItem(KEY) ?? undefined;
}

export function currentLogin(): Login | undefined {
  return sessionStorage.getItem(KEY) === null ? sharedLogin() : undefined;
}

/** Changes when someone signs in or out, and not when a ticket is renewed. */
export function currentSignIn(): string | undefined {
  return currentLogin()?.id ?? currentTicket();
}

/** A ticket from signing in expires, so other tabs may share it. */
export function keepSession({ ticket, renewal }: Session): void {
  sessionStorage.removeItem(KEY);
  if (renewal) keepRenewed({ id: ticket, ticket, renewal });
  else localStorage.setItem(KEY, ticket);
  localStorage.removeItem(renewal ? KEY : LOGIN_KEY);
  announce();
}

export function keepRenewed(login: Login): void {
  localStorage.setItem(LOGIN_KEY, JSON.stringify(login));
}

/** A pasted token may be good for years, so it goes when its tab does. */
export function keepToken(token: string): void {
  sessionStorage.setItem(KEY, token);
  announce();
}

export function forgetTicket(why?: string): void {
  if (sessionStorage.getItem(KEY) === null) return forgetAllTickets(why);
  sessionStorage.removeItem(KEY);
  announce(why);
}

export function forgetAllTickets(why?: string): void {
  sessionStorage.removeItem(KEY);
  for (const key of [KEY, LOGIN_KEY]) localStorage.removeItem(key);
  announce(why);
}

export function whySignedOut(): string | undefined {
  return lastWords;
}

/** Calls `listener` when this tab or another signs in or out. */
export function watchTicket(listener: () => void): () => void {
  const watching = new AbortController();
  for (const type of [CHANGE, 'storage']) addEventListener(type, listener, { signal: watching.signal });
  return () => watching.abort();
}

function sharedLogin(): Login | undefined {
  return (JSON.parse(localStorage.getItem(LOGIN_KEY) ?? 'null') as Login | null) ?? undefined;
}

function announce(why?: string): void {
  lastWords = why;
  dispatchEvent(new Event(CHANGE));
}
