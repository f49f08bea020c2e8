import { currentTicket, forgetTicket } from '../session/ticket.ts';
import type { paths } from './generated/openapi.ts';

type Method = 'get' | 'post' | 'put' | 'delete';
type Json<Content> = { content: { 'application/json': Content } };

export type Path<M extends Method> = { [P in keyof paths]: paths[P][M] extends object ? P : never }[keyof paths];

export type Query<M extends Method, P extends keyof paths> = paths[P][M] extends { parameters: { query?: infer Q } }
  ? [Q] extends [undefined]
    ? Record<string, never>
    : Q
  : never;

export type Answer<M extends Method, P extends keyof paths> = paths[P][M] extends {
  responses: { 200: Json<infer A> } | { 201: Json<infer A> };
}
  ? A
  : never;

type Body<M extends Method, P extends keyof paths> = paths[P][M] extends { requestBody?: Json<infer B> } ? B : never;

/** A server that hangs must not pass for one that has no news. A command may take longer, as finishing an upload does. */
export const PATIENCE_MS = 10_000;

/** A refusal by the API, in its own words, or with status 0 a call that got no answer. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    answer = '',
  ) {
    super(status === 0 ? "Pawl can't be reached. Check that it is running." : detailOf(status, answer));
  }
}

export function isRefusal(error: unknown): error is ApiError {
  return error instanceof ApiError && error.status >= 400 && error.status < 500;
}

export async function call<M extends Method, P extends Path<M>>(
  method: M,
  path: P,
  query: Query<M, P>,
  { body, signal, ticket = currentTicket() }: { body?: Body<M, P>; signal?: AbortSignal; ticket?: string } = {},
): Promise<Answer<M, P>> {
  const headers = new Headers(ticket ? { authorization: `Bearer ${ticket}` } : {});
  if (body) headers.set('content-type', 'application/json');
  const ends = [signal, method === 'get' ? AbortSignal.timeout(PATIENCE_MS) : undefined].filter((end) => !!end);
  const init = { method: method.toUpperCase(), headers, body: body ? JSON.stringify(body) : null };
  const [status, text] = await fetch(urlOf(path, query as object), {
    ...init,
    signal: AbortSignal.any(ends),
    cache: 'no-store',
  })
    .then(async (response) => [response.status, await response.text()] as const)
    .catch(() => [0, ''] as const);
  signal?.throwIfAborted();
  return readAnswer(status, text, ticket) as Answer<M, P>;
}

export function readAnswer(status: number, text: string, ticket: string | undefined): unknown {
  // A late answer about an earlier ticket must not end the present one.
  if (status === 401 && ticket === currentTicket()) forgetTicket();
  if (status < 200 || status >= 300) throw new ApiError(status, text);
  return JSON.parse(text || '{}');
}

export function urlOf(path: string, parameters: object): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const search = String(new URLSearchParams(given.map(([key, value]) => [key, String(value)])));
  return search ? `${path}?${search}` : path;
}

function detailOf(status: number, answer: string): string {
  const unexplained = `Pawl, or a proxy in front of it, answered with status ${status}.`;
  try {
    return (JSON.parse(answer) as { detail?: string }).detail ?? unexplained;
  } catch {
    return unexplained;
  }
}
