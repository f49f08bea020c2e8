import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS, routes, type Reply, type Routes } from '@pawl/api';
import { HttpError, Unreachable } from '../client/http.ts';
import type { StorageClient } from '../client/storage-client.ts';
import { say } from '../terminal/output.ts';

const DEFAULT_COUNT = 20;
const PAGE = LIMITS.defaultResults;
const POLL_MS = 500;

export type ListedEvent = Reply<Routes['listEvents']>[number];

export interface TailFlags {
  last?: number;
  follow?: boolean;
  after?: number;
  until?: number;
  type?: string;
  hardware?: string;
  actor?: string;
}

/** The events that the flags ask for, oldest first. */
export async function* tail(client: StorageClient, flags: TailFlags): AsyncGenerator<ListedEvent> {
  const { until: end = Infinity, last = flags.after === undefined ? DEFAULT_COUNT : undefined } = flags;
  const head = async (): Promise<number> => Math.min((await client.call(routes.logHead, {})).position, end);
  const patiently = flags.follow ? outlastingOutages : <Result>(call: () => Promise<Result>) => call();

  let until = await head();
  let after = last === undefined ? (flags.after ?? 0) : await startOfLast(client, { ...flags, until }, last);
  for (;;) {
    const page = await patiently(() => client.call(routes.listEvents, { ...flags, after, until, results: PAGE }));
    yield* page;
    // Moving on to `until` keeps a narrow filter from searching the same events at every poll.
    after = page[PAGE - 1]?.position ?? Math.max(after, until);
    if (after < until) continue;
    if (!flags.follow || until === end) return;
    await sleep(POLL_MS);
    until = await patiently(head);
  }
}

/** The position just before the last `count` events that match. */
async function startOfLast(
  client: StorageClient,
  flags: TailFlags & { until: number },
  count: number,
): Promise<number> {
  let { until } = flags;
  for (let left = count; left > 0; left -= PAGE) {
    const results = Math.min(left, PAGE);
    const oldest = (await client.call(routes.listEvents, { ...flags, until, results, newest_first: true })).at(-1);
    if (!oldest) break;
    until = oldest.position - 1;
  }
  return Math.max(until, flags.after ?? 0);
}

async function outlastingOutages<Result>(call: () => Promise<Result>): Promise<Result> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await call();
    } catch (error) {
      if (!(error instanceof Unreachable || (error instanceof HttpError && error.status > 500))) throw error;
      if (attempt === 0) say(`Waiting. ${error.message}`);
      await sleep(POLL_MS);
    }
  }
}
