import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RolloutFunnel, VersionCount } from '@pawl/api';
import { FleetKey, signReport } from '@pawl/protocol';
import { buildLastRelease, Client, PAWL, Program, READY, Sandbox, type Env } from '@pawl/test-servers';
import { percentile, type Figure } from './figure.ts';
import { requireWrk, wireRequest, wrk } from './wrk.ts';

/** More than can be sent in the time, so that every request is a new device, which is the most work. */
const DEVICES = 400_000;
const SECONDS = 8;
const GIVE_UP_MS = 120_000;
const ROUNDS = 3;
const CONNECTIONS = 512;
const [hardware, version] = ['board', '2'];

/** Signed reports through the edge, JetStream and the fleet service, until Postgres has counted them all. */
export async function reports(sandbox: Sandbox): Promise<Figure[]> {
  requireWrk();
  const env = { PAWL_FLEET_KEY: randomBytes(32).toString('hex') };
  const requests = sandbox.path('requests');
  writeFileSync(requests, signedRequests(new FleetKey(env.PAWL_FLEET_KEY)));
  const lastRelease = [process.execPath, join(await buildLastRelease(), 'apps/cli/bin/pawl.js')];

  const [rates, ratios]: [number[], number[]] = [[], []];
  while (rates.length < ROUNDS) {
    const [before, now] = [await rateOf(lastRelease, env, requests), await rateOf(PAWL, env, requests)];
    rates.push(now);
    ratios.push(now / before);
  }
  const [rate, ratio] = [percentile(rates, 50), percentile(ratios, 50)];
  const all = (samples: number[], digits: number): string => samples.map((one) => one.toFixed(digits)).join(', ');
  return [
    { what: 'Single reports stored a second', value: `${rate.toFixed(0)} (${all(rates, 0)})` },
    {
      what: 'Against the last release',
      value: `${ratio.toFixed(2)} (${all(ratios, 2)})`,
      goal: { text: '3 or more, or 15,000 a second', isMet: ratio >= 3 || rate >= 15_000 },
    },
  ];
}

/** Of a new Pawl, with every service in one process. */
async function rateOf(pawl: string[], settings: Env, requests: string): Promise<number> {
  const sandbox = new Sandbox();
  try {
    const env = await sandbox.settings(settings);
    const program = await sandbox.adopt(new Program([...pawl, 'serve'], env)).waitFor(READY);
    const urlOf = (port: string | undefined): string => `http://127.0.0.1:${String(port)}`;
    const [storageUrl, updaterUrl] = [urlOf(env.PAWL_STORAGE_PORT), urlOf(env.PAWL_UPDATER_PORT)];
    const api = new Client({ program, env, storageUrl, updaterUrl });
    await api.ok('POST hardware/create', { hardware });
    const { id: rollout_id } = await api.rollOut({ hardware, version }, 100);
    while ((await api.poll(hardware, 'first')).status !== 200) await sleep(50);

    const { count, rate } = await wrk(updaterUrl, requests, SECONDS, { connections: CONNECTIONS });
    if (count >= DEVICES) throw new Error('Some devices reported twice. Raise DEVICES.');
    const sentAt = performance.now();
    // This asks for less work than a funnel does. One of the devices is the one that polled.
    const known = async (): Promise<number> =>
      (await api.ok<VersionCount[]>('GET fleet/versions', { hardware }))[0]?.devices ?? 0;
    while ((await known()) <= count && performance.now() - sentAt < GIVE_UP_MS) await sleep(100);
    const seconds = count / rate + (performance.now() - sentAt) / 1000;
    const { downloading } = await api.ok<RolloutFunnel>('GET fleet/rollout', { rollout_id });
    if (downloading < count - 1) throw new Error(`Only ${downloading} of ${count} devices are counted.`);
    return count / seconds;
  } finally {
    await sandbox.close();
  }
}

function signedRequests(fleetKey: FleetKey): string {
  const body = JSON.stringify({ instance: 'a1b2c3', reports: [{ seq: 1, slot: 'rootfs', version, state: 'WRITING' }] });
  return Array.from({ length: DEVICES }, (_, index) => {
    // Scattered, as real ids come.
    const deviceid = (Math.imul(index, 2_654_435_761) >>> 0).toString(16);
    const signature = signReport(fleetKey.deviceKey(hardware, deviceid), { hardware, deviceid, body });
    return wireRequest(`/firmware/1.x/report?hardware=${hardware}&deviceid=${deviceid}`, 'pawl-agent', signature, body);
  }).join('');
}
