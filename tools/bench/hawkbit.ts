import { hash } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { LIMITS } from '@pawl/api';
import { Client, eventually, request, testPort, type Sandbox, type Server } from '@pawl/test-servers';
import { deviceId, HARDWARE as hardware } from './edge-fleet.ts';
import { percentile, ratio, type Figure } from './figure.ts';
import { peakMemory } from './memory.ts';
import { onCore, requireWrk, startYardstick, wrk } from './wrk.ts';

const DEVICES = 1_000_000;
const ROUNDS = 5;
const SECONDS = 4;
const INSTALLED = '2026.04.01';

const pathOf = (deviceid: string): string => `/${hardware}/controller/v1/${deviceid}`;
const tokenOf = (deviceid: string): string => hash('md5', deviceid);

/**
 * The service alone on one core and wrk on another, taking turns with a bare server that gets the same requests. Each
 * round has devices of its own, so that its first 166,000 polls are no repeats, and become telemetry.
 */
export async function hawkbit(sandbox: Sandbox): Promise<Figure[]> {
  requireWrk();
  const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
  const env = { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url };
  const setUp = await sandbox.serve([], env);
  await importFleet(new Client(setUp), sandbox);
  await setUp.program.stop();

  const startedAt = performance.now();
  const metricsPort = String(await testPort());
  const service = await onCore(0, () => sandbox.serve(['hawkbit'], { ...env, PAWL_METRICS_PORT: metricsPort }));
  const answer = await firstAnswer(service);
  const startSeconds = (performance.now() - startedAt) / 1000;
  const bare = await onCore(0, () => startYardstick(sandbox, 'bare-server.ts', answer));

  const rounds: Record<'bare' | 'service', number>[] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const rate = async (url: string): Promise<number> =>
      (await wrk(url, sandbox.path(`requests-${round}`), SECONDS)).rate;
    rounds.push({ bare: await rate(bare.url), service: await rate(service.updaterUrl) });
  }
  const metrics = String((await request(`http://127.0.0.1:${metricsPort}/metrics`)).bytes);
  if (/^pawl_hawkbit_polls_(unrecorded_total|total\{outcome="(offer|cancel|stale)"\}) [1-9]/m.test(metrics))
    throw new Error('Some polls were not idle, or not recorded.');

  // The first round is the warm-up.
  const measured = rounds.slice(1);
  return [
    {
      what: 'Bare node:http, answers a second',
      value: percentile(
        measured.map((rates) => rates.bare),
        50,
      ).toFixed(0),
    },
    ratio(
      'Idle polls of 1,000,000 devices, against that',
      measured.map((rates) => rates.service / rates.bare),
      0.3,
    ),
    { what: 'From its start to its first answer', value: `${startSeconds.toFixed(1)} s` },
    { what: 'Its peak memory', value: `${(peakMemory(service.program.pid) / 2 ** 20).toFixed(0)} MiB` },
  ];
}

/** Every device is up to date, and passes over a newer rollout whose selector it doesn't match. */
async function importFleet(api: Client, sandbox: Sandbox): Promise<void> {
  await api.ok('POST hardware/create', { hardware });
  await api.ok('POST hawkbit/enable', { hardware });
  await api.rollOut({ hardware, version: INSTALLED }, 100);
  await api.rollOut({ hardware, version: '2026.05.01' }, 10, { only: 'lab' });
  for (let start = 0; start < DEVICES; start += LIMITS.devicesPerImport) {
    const ids = Array.from({ length: LIMITS.devicesPerImport }, (_, index) => deviceId(start + index));
    const json = ids.map((deviceid) => ({ deviceid, token: tokenOf(deviceid), version: INSTALLED }));
    await api.ok('POST hawkbit/import', { hardware }, { json });
    for (let round = 0; round <= ROUNDS; round++) {
      const own = ids.filter((_, index) => index % (ROUNDS + 1) === round);
      appendFileSync(sandbox.path(`requests-${round}`), own.map(wirePoll).join(''));
    }
  }
}

function wirePoll(deviceid: string): string {
  return `GET ${pathOf(deviceid)} HTTP/1.1\r\nHost: edge\r\nAuthorization: TargetToken ${tokenOf(deviceid)}\r\n\r\n\0`;
}

function firstAnswer({ updaterUrl }: Server): Promise<string> {
  const headers = { authorization: `TargetToken ${tokenOf(deviceId(0))}` };
  return eventually(async () => {
    const { status, bytes } = await request(`${updaterUrl}${pathOf(deviceId(0))}`, { headers });
    if (status !== 200) throw new Error(`A poll was answered ${status}.`);
    return String(bytes);
  });
}
