import { createWriteStream, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { PROJECTIONS } from '@pawl/api';
import { ConsumerPosition, EventLog } from '@pawl/event-log';
import { toJsonLine } from '@pawl/events';
import { PAWL, Program, type Env, type Sandbox } from '@pawl/test-servers';
import type { Figure } from './figure.ts';
import { history } from './history.ts';

const [SMALL, LARGE] = [100_000, 1_000_000];
const GOAL_SECONDS = 10;
const GOAL_RATIO = 12;
const GOAL_EDGE_SECONDS = 5;
const COLD_EDGE = 'A cold edge, until ready';
const GIVE_UP_MS = 30 * 60_000;

/** Each way to replay a log is timed alone: its import, the rebuilds, and an edge's cold start. */
export async function replay(sandbox: Sandbox): Promise<Figure[]> {
  const small = await timeReplays(sandbox, SMALL);
  await sandbox.close();
  const large = await timeReplays(sandbox, LARGE);

  return [...small].flatMap(([what, seconds]) => {
    const longer = Number(large.get(what));
    return [
      {
        what: `${what}, ${SMALL.toLocaleString('en')} events`,
        value: `${seconds.toFixed(1)} s`,
        goal: { text: `under ${GOAL_SECONDS} s`, isMet: seconds < GOAL_SECONDS },
      },
      {
        what: `${what}, ${LARGE.toLocaleString('en')} events`,
        value: `${longer.toFixed(1)} s, ${(longer / seconds).toFixed(1)} times as long`,
        goal:
          what === COLD_EDGE
            ? { text: `under ${GOAL_EDGE_SECONDS} s`, isMet: longer < GOAL_EDGE_SECONDS }
            : { text: `at most ${GOAL_RATIO} times`, isMet: longer / seconds <= GOAL_RATIO },
      },
    ];
  });
}

/** Seconds, by what was timed. Each includes the start of a process. */
async function timeReplays(sandbox: Sandbox, length: number): Promise<Map<string, number>> {
  const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
  const shared = { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url };
  const { env } = await sandbox.serve(['fleet'], shared);
  const file = sandbox.path('log.jsonl');
  await pipeline(linesWithImages(length, sandbox.path('data', 'store')), createWriteStream(file));

  const times = new Map<string, number>();
  async function time(what: string, work: () => Promise<unknown>): Promise<void> {
    const start = performance.now();
    await work();
    times.set(what, (performance.now() - start) / 1000);
  }

  await time('Import', () => pawlLog(env, 'import', file));
  await sandbox.serve([...PROJECTIONS], shared);
  await untilHandled(postgres.url, length);
  for (const name of PROJECTIONS) await time(`Rebuild of ${name}`, () => pawlLog(env, 'rebuild', name));
  await time('All three rebuilds at once', () => Promise.all(PROJECTIONS.map((name) => pawlLog(env, 'rebuild', name))));
  await time(COLD_EDGE, () => sandbox.serve(['updater-edge'], shared));
  return times;
}

/** Empty files stand in for the images, or the upload service would be busy reporting them missing. */
function* linesWithImages(length: number, store: string): Generator<string> {
  for (const event of history(length)) {
    if (event.type === 'upload.completed') {
      const image = join(store, event.data.image_key);
      mkdirSync(dirname(image), { recursive: true });
      writeFileSync(image, '');
    }
    yield toJsonLine(event);
  }
}

async function pawlLog(env: Env, ...words: string[]): Promise<void> {
  const program = new Program([...PAWL, 'log', ...words], env);
  if ((await program.exited) !== 0) throw new Error(program.stderr);
}

/** Waits until the relay has filled JetStream, and the services' handlers have been through it. */
async function untilHandled(url: string, position: number): Promise<void> {
  const log = await EventLog.open(url);
  const signal = AbortSignal.timeout(GIVE_UP_MS);
  try {
    for (const name of PROJECTIONS) {
      while ((await new ConsumerPosition(log, name).load()) < position) await sleep(250, undefined, { signal });
    }
  } finally {
    await log.close();
  }
}
