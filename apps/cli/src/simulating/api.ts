import { addAbortListener } from 'node:events';
import type { QueryInput, Reply, RouteSpec } from '@pawl/api';
import type { Content, StorageClient } from '../client/storage-client.ts';
import { retrying } from '../uploading/retrying.ts';

/** The Storage API for work that can be called off: once `signal` aborts, no call starts and none is waited for. */
export class Api {
  constructor(
    private readonly client: StorageClient,
    readonly signal: AbortSignal,
  ) {}

  call<Route extends RouteSpec>(route: Route, query: QueryInput<Route>, content?: Content): Promise<Reply<Route>> {
    return this.unlessAborted(() => this.client.call(route, query, content));
  }

  list<Route extends RouteSpec>(route: Route, query: QueryInput<Route> & object): Promise<Reply<Route>> {
    return this.unlessAborted(() => this.client.list(route, query));
  }

  /** For a call that is safe to repeat. It outlasts a restart of the server. */
  insist<Route extends RouteSpec>(route: Route, query: QueryInput<Route>): Promise<Reply<Route>> {
    return this.unlessAborted(() => retrying(route.path, () => this.call(route, query)));
  }

  private async unlessAborted<Result>(work: () => Promise<Result>): Promise<Result> {
    this.signal.throwIfAborted();
    const aborted = Promise.withResolvers<never>();
    const listener = addAbortListener(this.signal, () => aborted.reject(this.signal.reason));
    return Promise.race([work(), aborted.promise]).finally(() => listener[Symbol.dispose]());
  }
}
