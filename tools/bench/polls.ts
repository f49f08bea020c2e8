import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import type { VersionCount } from '@pawl/api';
import { FleetKey, signPoll } from '@pawl/device-signature';
import { Client, eventually, type Sandbox } from '@pawl/test-servers';
import { percentile, type Figure } from './figure.ts';
import { requireWrk, run, startBareServer, wrk } from './wrk.ts';

const DEVICES = 100_000;
const ROUNDS = 5;
const SECONDS = 6;
const hardware = 'nanopi-neo4';
const slots = 'rootfs,appfs';

/** The server on one core and wrk on another, taking turns with a bare server that gets the same requests. */
export async function polls(sandbox: Sandbox): Promise<Figure[]> {
  requireWrk();
  const fleetKey = randomBytes(32).toString('hex');
  const pawl = await sandbox.serve([], { PAWL_FLEET_KEY: fleetKey });
  const api = new Client(pawl);
  const answer = await startExperiment(api);
  const requests = sandbox.path('requests');
  writeFileSync(requests, signedRequests(new FleetKey(fleetKey)));

  const bare = await startBareServer(sandbox, answer);
  for (const { pid } of [pawl.program, bare])
    await run('taskset', ['--all-tasks', '--cpu-list', '--pid', '0', String(pid)]);

  const rate = (url: string): Promise<number> => measure(url, requests, answer.length);
  await rate(bare.url);
  await untilAllAreKnown(api, requests);
  const rounds: { edge: number; bare: number }[] = [];
  while (rounds.length < ROUNDS) rounds.push({ bare: await rate(bare.url), edge: await rate(pawl.updaterUrl) });

  const ratios = rounds.map((rates) => rates.edge / rates.bare);
  const ratio = percentile(ratios, 50);
  const median = (side: 'edge' | 'bare'): string =>
    percentile(
      rounds.map((rates) => rates[side]),
      50,
    ).toFixed(0);
  return [
    { what: 'Bare node:http, answers a second', value: median('bare') },
    { what: 'The edge, signed polls a second', value: median('edge') },
    { what: 'Ratio in each round', value: ratios.map((one) => one.toFixed(2)).join(' ') },
    { what: 'Median ratio', value: ratio.toFixed(2), goal: { text: '0.6 or more', isMet: ratio >= 0.6 } },
  ];
}

/** Returns a real answer, for the bare server to repeat. */
async function startExperiment(api: Client): Promise<string> {
  await api.ok('POST hardware/create', { hardware });
  await api.rollOut({ hardware, version: '2026.04.01' }, 100);
  await api.rollOut({ hardware, version: '2026.05.01' }, 10);
  await api.rollOut({ hardware, version: '2026.04.01', slot: 'appfs' }, 100);
  return eventually(async () => {
    const { status, body, bytes } = await api.poll(hardware, 'sample', slots);
    if (status !== 200 || body.slots.length < 2) throw new Error('The edge has no target for both slots.');
    return String(bytes);
  });
}

function signedRequests(fleetKey: FleetKey): string {
  const userAgent = `${hardware}-rootfs/2026.04.01 ${hardware}-appfs/2026.04.01`;
  return Array.from({ length: DEVICES }, (_, index) => {
    const deviceid = index.toString(16).padStart(12, '0');
    const signature = signPoll(fleetKey.deviceKey(hardware, deviceid), { hardware, deviceid, slots, userAgent });
    return `/firmware/1.x/target_state?hardware=${hardware}&deviceid=${deviceid}&slots=${slots}\t${userAgent}\t${signature}\n`;
  }).join('');
}

async function measure(url: string, requests: string, answerBytes: number): Promise<number> {
  const { count, rate, bytes } = await wrk(url, requests, SECONDS);
  if (bytes < count * answerBytes) throw new Error('Not every poll got a full answer.');
  return rate;
}

/** The warm-up. A fleet's first contact is the fleet service's work, which `reports` measures. */
async function untilAllAreKnown(api: Client, requests: string): Promise<void> {
  for (let tries = 0; tries < 10; tries++) {
    await wrk(api.server.updaterUrl, requests, 3 * SECONDS);
    const [commonest] = await api.ok<VersionCount[]>('GET fleet/versions', { hardware, slot: 'rootfs' });
    if (commonest?.devices === DEVICES) return;
  }
  throw new Error('Some devices were never recorded.');
}
