import { Client, type Sandbox } from '@pawl/test-servers';
import { percentile, type Figure } from './figure.ts';

const PAUSES = 500;
const GIVE_UP_MS = 10_000;

/** From sending a pause until an edge in another process answers 204. */
export async function pause(sandbox: Sandbox): Promise<Figure[]> {
  const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
  const env = await sandbox.settings({ PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url });
  await sandbox.serve(['upload', 'catalog', 'rollout-planner', 'access'], env);
  const api = new Client(await sandbox.serve(['updater-edge'], env));
  await api.ok('POST hardware/create', { hardware: 'board' });
  const { id: rollout_id } = await api.rollOut({ hardware: 'board', version: '1' }, 100);

  async function time(verb: string, status: number): Promise<{ acknowledged: number; heard: number }> {
    const start = performance.now();
    const acknowledged = api.ok(`POST rollout/${verb}`, { rollout_id }).then(() => performance.now() - start);
    while ((await api.poll('board', 'device')).status !== status) {
      if (performance.now() - start > GIVE_UP_MS) throw new Error(`The edge never heard the ${verb}.`);
    }
    const heard = performance.now() - start;
    return { acknowledged: await acknowledged, heard };
  }

  const samples = [];
  for (let round = 0; round < PAUSES; round++) {
    await time('resume', 200);
    samples.push(await time('pause', 204));
  }

  const heard = samples.map((sample) => sample.heard);
  const p99 = percentile(heard, 99);
  const answerP99 = percentile(
    samples.map((sample) => sample.acknowledged),
    99,
  );
  return [
    { what: 'Until the edge holds, median', value: `${percentile(heard, 50).toFixed(0)} ms` },
    {
      what: 'Until the edge holds, p99',
      value: `${p99.toFixed(0)} ms`,
      goal: { text: 'under 250 ms', isMet: p99 < 250 },
    },
    { what: "Against the p99 of the pause call's own answer", value: (p99 / answerP99).toFixed(2) },
  ];
}
