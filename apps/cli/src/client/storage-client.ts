import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { IDEMPOTENCY_KEY, LIMITS, takesKey, type QueryInput, type Reply, type RouteSpec } from '@pawl/api';
import { JSON_LINES } from '@pawl/events';
import { download, exchange, HttpError } from './http.ts';
import { findInstance, type Instance } from './instance.ts';
import { resending } from './resending.ts';

export interface Content {
  json?: unknown;
  bytes?: Uint8Array;
  lines?: Readable;
  headers?: Record<string, string>;
  silenceLimitMs?: number;
}

export interface Paging {
  results?: number;
  skip?: number;
}

export class StorageClient {
  constructor(private readonly instance: Instance = findInstance()) {}

  async call<Route extends RouteSpec>(
    route: Route,
    query: QueryInput<Route>,
    content: Content = {},
  ): Promise<Reply<Route>> {
    const { json, bytes, lines, headers, silenceLimitMs } = content;
    const type = lines ? JSON_LINES : bytes ? 'application/octet-stream' : json !== undefined && 'application/json';
    const key = takesKey(route) && { [IDEMPOTENCY_KEY]: randomUUID() };
    const send = (ticket: string): ReturnType<typeof exchange> =>
      resending(route, () =>
        exchange(this.urlOf(route, query), {
          method: route.methods[0],
          headers: { authorization: `Bearer ${ticket}`, ...(type && { 'content-type': type }), ...key, ...headers },
          body: lines ?? bytes ?? (json === undefined ? undefined : JSON.stringify(json)),
          silenceLimitMs,
        }),
      );

    const ticket = await this.instance.ticket();
    const answer = await send(ticket).catch(async (error: unknown) => {
      // A stream can't be sent twice.
      const renewed =
        error instanceof HttpError && error.status === 401 && !lines && (await this.instance.ticket(ticket));
      if (!renewed || renewed === ticket) throw error;
      return send(renewed);
    });
    return answer.json as Reply<Route>;
  }

  /** Fetches page after page, so that a list is never cut short unless `results` asks for it. */
  async list<Route extends RouteSpec>(route: Route, query: QueryInput<Route> & Paging): Promise<Reply<Route>> {
    const { results: wanted = Infinity, skip = 0 } = query;
    const rows: unknown[] = [];
    for (;;) {
      const results = Math.min(wanted - rows.length, LIMITS.results);
      const page = (await this.call(route, { ...query, results, skip: skip + rows.length })) as unknown[];
      rows.push(...page);
      if (page.length < results || rows.length >= wanted) return rows as Reply<Route>;
    }
  }

  /** The bytes of a route that answers in JSON Lines. */
  async *download<Route extends RouteSpec>(route: Route, query: QueryInput<Route>): AsyncGenerator<Buffer> {
    const headers = { authorization: `Bearer ${await this.instance.ticket()}` };
    yield* download(this.urlOf(route, query), { headers }, JSON_LINES);
  }

  private urlOf<Route extends RouteSpec>(route: Route, query: QueryInput<Route>): URL {
    const url = new URL(this.instance.storageUrl + route.path);
    // Callers pass their flags whole, and the route says which of them it takes.
    for (const key of Object.keys(route.query.shape)) {
      const value = (query as Record<string, string | number | boolean | undefined>)[key];
      if (value !== undefined) url.searchParams.set(key, String(value));
    }
    return url;
  }
}
