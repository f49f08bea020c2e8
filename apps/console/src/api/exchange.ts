import { ROOT } from '../shell/root.ts';

/** A server that hangs must not pass for one that has no news. A command may take longer, as finishing an upload does. */
export const PATIENCE_MS = 10_000;

/** With status 0, a request got no answer. */
export interface Reply {
  status: number;
  text: string;
}

/** A refusal by the API, in its own words, or a call that didn't get as far. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Whether asking again would be of no use. A proxy's 408 and 429 pass. */
export function isFinal(status: number): boolean {
  return status >= 200 && status < 500 && ![408, 429].includes(status);
}

export function isRefusal(error: unknown): error is ApiError {
  return error instanceof ApiError && error.status >= 400 && isFinal(error.status);
}

export function exchange(
  method: string,
  url: string,
  { body, ticket, key, signal }: { body?: unknown; ticket?: string; key?: string; signal: AbortSignal },
): Promise<Reply> {
  const isBytes = body instanceof Uint8Array;
  const headers = new Headers(ticket ? { authorization: `Bearer ${ticket}` } : {});
  if (key) headers.set('idempotency-key', key);
  if (body) headers.set('content-type', isBytes ? 'application/octet-stream' : 'application/json');
  const init = { method: method.toUpperCase(), headers, body: isBytes ? body.slice() : JSON.stringify(body), signal };
  return fetch(ROOT + url, { ...init, cache: 'no-store' })
    .then(async (response) => ({ status: response.status, text: await response.text() }))
    .catch(() => ({ status: 0, text: '' }));
}

export function readAnswer(reply: Reply): unknown {
  const { status, text } = reply;
  if (status < 200 || status >= 300) throw new ApiError(status, problemOf(reply).detail ?? unexplained(status));
  try {
    return JSON.parse(text || '{}');
  } catch {
    throw new ApiError(
      status,
      'A proxy in front of Pawl answered in its place, perhaps to sign you in. Reload the page.',
    );
  }
}

/** Empty unless Pawl itself has refused. */
export function problemOf({ status, text }: Reply): { code?: string; detail?: string } {
  try {
    return status >= 400 ? { ...(JSON.parse(text) as object) } : {};
  } catch {
    return {};
  }
}

function unexplained(status: number): string {
  if (status === 0) return "Pawl can't be reached. Check that it is running.";
  if (status === 413)
    return 'A proxy in front of Pawl takes no body this large. An upload needs 8 MiB: in nginx, raise client_max_body_size.';
  return `Pawl, or a proxy in front of it, answered with status ${status}.`;
}
