import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Device, Rollout } from '@pawl/api';
import { connectBus, telemetryBacklog } from '@pawl/jetstream';
import { bucketOf } from '@pawl/rules';
import { Client, eventually, type Env, type Sandbox, type Server } from '@pawl/test-servers';
import { percentile, type Figure } from './figure.ts';
import { timeQueries } from './fleet.ts';
import { hardware } from './known-fleet.ts';
import { largeFleet, PERCENT, ROLLOUT as rollout_id } from './scale-fleet.ts';
import { reportBody, send, Traffic, userAgent } from './scale-traffic.ts';
import { requireWrk } from './wrk.ts';

const DEVICES = Number(process.env.SCALE_DEVICES ?? 10_000_000);
const REPLICAS = Number(process.env.SCALE_REPLICAS ?? 1);
const SECONDS = Number(process.env.SCALE_SECONDS ?? 50);
/** Those of ten million devices on a 30-minute poll, however many are stored. */
const POLLS_A_SECOND = 10_000_000 / 1800;
/** So that a late start or a slow last answer doesn't leave the mean below that. */
const MARGIN = 1.02;
const OUTAGE_SECONDS = 15;
const TRIALS = 3;
/** Enough failures of one revision for the guard to pause. */
const BAD_DEVICES = 10;

/** A large fleet in a rollout, through an edge, NATS, the fleet service, Postgres and the planner. */
export async function scale(sandbox: Sandbox): Promise<Figure[]> {
  requireWrk();
  const env = await largeFleet(sandbox, process.env.SCALE_FOLDER ?? sandbox.path(), DEVICES);
  const pawl = await new LargePawl(sandbox, env).start();
  const traffic = new Traffic(DEVICES, pawl.seed);
  const load = (name: string, seconds: number): (() => Promise<number>) => {
    const requests = sandbox.path(name);
    writeFileSync(requests, traffic.next(Math.ceil(POLLS_A_SECOND * MARGIN * seconds)));
    return () => send(pawl.edgeUrl, requests, seconds, POLLS_A_SECOND * MARGIN);
  };
  const [steady, unheard] = [load('steady', SECONDS), load('outage', OUTAGE_SECONDS)];
  const revisions = await pawl.offerToBadRevisions(TRIALS + 1);
  const idle = await timeQueries(pawl.api, rollout_id, 5);

  const lags: number[] = [];
  const endsAt = performance.now() + 1000 * SECONDS;
  async function watchLag(): Promise<void> {
    for (; performance.now() < endsAt; await sleep(500)) lags.push(await pawl.lag());
  }
  async function use(): Promise<[number[], Figure[]]> {
    await sleep(5000);
    const pauses = [];
    for (const devices of revisions.slice(1)) pauses.push(await pawl.timePause(() => pawl.fail(devices)));
    const queries = await timeQueries(pawl.api, rollout_id, 5);
    if (performance.now() > endsAt) console.log('  The load ended before the last queries. Raise SCALE_SECONDS.');
    return [pauses, queries];
  }
  const [polls, , [pauses, busy]] = await Promise.all([steady(), watchLag(), use()]);
  await pawl.caughtUp();

  await pawl.stopFleet();
  const waiting = await unheard();
  await pawl.fail(revisions[0] ?? []);
  await pawl.startFleet();
  const backAt = performance.now();
  const pauseBehind = await pawl.timePause(() => Promise.resolve());
  await pawl.caughtUp();
  const drained = (1000 * waiting) / (performance.now() - backAt);

  const inSeconds = (what: string, times: number[]): Figure => ({
    what,
    value: `${(percentile(times, 50) / 1000).toFixed(1)} s, at worst ${(Math.max(...times) / 1000).toFixed(1)}`,
    goal: { text: 'under 5 s', isMet: Math.max(...times) < 5000 },
  });
  const rate = polls / SECONDS;
  return [
    { what: 'Devices, and replicas of the fleet service', value: `${DEVICES}, ${REPLICAS}` },
    {
      what: 'Polls a second, each with 0.4 requests of reports',
      value: rate.toFixed(0),
      goal: { text: `${POLLS_A_SECOND.toFixed(0)} or more`, isMet: rate >= POLLS_A_SECOND },
    },
    inSeconds('From a poll until it is stored', lags),
    inSeconds('From failures until the guard has paused', pauses),
    inSeconds(`The same, behind ${waiting.toFixed(0)} waiting polls`, [pauseBehind]),
    { what: 'Polls a second out of that backlog', value: drained.toFixed(0) },
    ...[{ what: 'Queries under that load', value: '' }, ...busy, { what: 'Queries at rest', value: '' }, ...idle],
  ];
}

/** The edge, each replica of the fleet service, and the other services have a process each. */
class LargePawl {
  api!: Client;
  edgeUrl = '';
  seed = '';
  private fleet: Server[] = [];
  private backlog!: () => Promise<number>;
  private readonly run = Date.now().toString(36);
  private probes = 0;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly env: Env,
  ) {}

  async start(): Promise<this> {
    const { sandbox, env } = this;
    const others = await sandbox.serve(['upload', 'catalog', 'rollout-planner', 'access'], env);
    const [edge] = await Promise.all([sandbox.serve(['updater-edge'], env), this.startFleet()]);
    const bus = await connectBus(String(env.PAWL_NATS_URL));
    sandbox.adopt({ stop: () => bus.close() });
    this.backlog = () => telemetryBacklog(bus);
    this.api = new Client(edge, (path) => ((path.startsWith('/v2/fleet/') && this.fleet[0]) || others).storageUrl);
    this.edgeUrl = edge.updaterUrl;
    const { seed, status } = await this.rollout();
    if (status !== 'active') await this.api.ok('POST rollout/resume', { rollout_id });
    this.seed = seed;
    return this;
  }

  async startFleet(): Promise<void> {
    this.fleet = await Promise.all(Array.from({ length: REPLICAS }, () => this.sandbox.serve(['fleet'], this.env)));
  }

  async stopFleet(): Promise<void> {
    await Promise.all(this.fleet.map(({ program }) => program.stop()));
  }

  async caughtUp(): Promise<void> {
    while ((await this.backlog()) > 0) await sleep(100);
  }

  /** The devices of so many new revisions, which have been offered the rollout. */
  async offerToBadRevisions(count: number): Promise<string[][]> {
    const revisions = Array.from({ length: count }, (_, index) => `bad-${this.run}-${index}`);
    const devices = revisions.map((rev) =>
      Array.from({ length: 1000 }, (_, index) => `${rev}-${index}`)
        .filter((deviceid) => bucketOf(deviceid, this.seed) < PERCENT)
        .slice(0, BAD_DEVICES),
    );
    for (const [index, rev] of revisions.entries()) {
      for (const deviceid of devices[index] ?? [])
        await this.api.poll(hardware, deviceid, 'rootfs', userAgent('1', { rev }));
    }
    await this.lag();
    return devices;
  }

  async fail(devices: string[]): Promise<void> {
    const report = async (deviceid: string): Promise<void> => {
      const { status } = await this.api.report(hardware, deviceid, reportBody(['FAILED'], 1));
      if (status !== 204) throw new Error(`A report got ${status}.`);
    };
    await Promise.all(devices.map((deviceid) => eventually(() => report(deviceid))));
  }

  /** From the start of `cause` until the rollout is paused. It then resumes it. */
  async timePause(cause: () => Promise<void>): Promise<number> {
    const start = performance.now();
    await cause();
    while ((await this.rollout()).status === 'active') {
      if (performance.now() - start > 60_000) throw new Error('The guard never paused the rollout.');
      await sleep(100);
    }
    const time = performance.now() - start;
    await this.api.ok('POST rollout/resume', { rollout_id });
    return time;
  }

  /** How long a poll takes to reach Postgres, behind all that came before it. */
  async lag(): Promise<number> {
    const deviceid = `probe-${this.run}-${++this.probes}`;
    await this.api.signedHeaders(hardware, deviceid);
    const start = performance.now();
    while ((await this.api.poll(hardware, deviceid, 'rootfs', userAgent('1', {}))).status === 503);
    while ((await this.api.ok<Device[]>('GET fleet/devices', { hardware, deviceid })).length === 0) await sleep(200);
    return performance.now() - start;
  }

  private async rollout(): Promise<Rollout> {
    const rollouts = await this.api.ok<Rollout[]>('GET rollout/list', { hardware });
    return rollouts.find(({ id }) => id === rollout_id) as Rollout;
  }
}
