import { withTicket } from '../session/renewal.ts';
import { exchange, PATIENCE_MS, readAnswer, type Reply } from './exchange.ts';
import type { paths } from './generated/openapi.ts';
import { withKey } from './idempotency.ts';

export { isRefusal } from './exchange.ts';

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

type Body<M extends Method, P extends keyof paths> = paths[P][M] extends { requestBody?: Json<infer B> }
  ? B
  : Uint8Array;

/**
 * Without a `ticket` of its own, it goes as whoever is signed in.
 * It is typed here because openapi-fetch lets a misspelt optional parameter compile, such as a halt's `branch`.
 */
export async function call<M extends Method, P extends Path<M>>(
  method: M,
  path: P,
  query: Query<M, P>,
  { body, signal, ticket }: { body?: Body<M, P>; signal?: AbortSignal; ticket?: string } = {},
): Promise<Answer<M, P>> {
  const url = urlOf(path, query as object);
  const attempt = async (ticket: string | undefined, key?: string): Promise<Reply> => {
    const ends = [signal, method === 'get' ? AbortSignal.timeout(PATIENCE_MS) : undefined].filter((end) => !!end);
    const reply = await exchange(method, url, { body, ticket, key, signal: AbortSignal.any(ends) });
    signal?.throwIfAborted();
    return reply;
  };
  const send = (key?: string): Promise<Reply> =>
    ticket === undefined ? withTicket((current) => attempt(current, key)) : attempt(ticket, key);
  return readAnswer(await (method === 'get' ? send() : withKey([method, url, body], send))) as Answer<M, P>;
}

export function urlOf(path: string, parameters: object): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const search = String(new URLSearchParams(given.map(([key, value]) => [key, String(value)])));
  return search ? `${path}?${search}` : path;
}
