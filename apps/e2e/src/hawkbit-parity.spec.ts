import { Client, Sandbox, testPort } from '@pawl/test-servers';
import * as fc from 'fast-check';
import { caughtUp, DdiDevice } from './ddi-device.fixture.ts';

const DEVICES = { a: 'eu', b: 'us', c: 'eu', d: 'us' };
const deviceid = fc.constantFrom(...Object.keys(DEVICES));
const branch = fc.constantFrom('stable', 'stable', 'testing');
const percent = fc.constantFrom(30, 60, 100, 100);
const back = fc.constantFrom(0, 0, 1, 2);
const kind = (...kinds) => fc.constantFrom(...kinds);
const step = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      kind: kind('ship'),
      branch,
      percent,
      epoch: fc.nat(5),
      as: kind({}, {}, { stepping_stone: true }, { only: 'region=eu' }),
    }),
  },
  { weight: 4, arbitrary: fc.record({ kind: kind('expand', 'pause', 'resume'), back, percent }) },
  {
    weight: 2,
    arbitrary: fc.record({
      kind: kind('halt', 'release', 'release'),
      on: kind({}, { only: 'region=us' }, { deviceid: 'a' }),
    }),
  },
  { weight: 2, arbitrary: fc.record({ kind: kind('move', 'block', 'unblock', 'unblock'), deviceid, branch }) },
  { weight: 4, arbitrary: fc.record({ kind: kind('install'), deviceid }) },
);

const sandbox = new Sandbox();
let api;
beforeAll(async () => (api = new Client(await sandbox.serve([], { PAWL_METRICS_PORT: String(await testPort()) }))));
afterAll(() => sandbox.close());

const histories = await fc.sample(fc.array(step, { minLength: 30, maxLength: 30 }), { seed: 2026, numRuns: 4 });

it.each(histories.map((steps, n) => [n, steps]))(
  'a hawkBit client is offered what a native device is, in random history %i',
  async (n, steps) => {
    const hardware = `board-${n}`;
    const twins = await twinsOf(hardware);
    const [rollouts, seen] = [[], new Set()];
    for (const [turn, next] of steps.entries()) {
      if (next.kind === 'install') await install(twins[next.deviceid]);
      else await run(hardware, rollouts, next, turn);
      await caughtUp(api);
      const native = await Promise.all(Object.values(twins).map((twin) => nativeAnswer(hardware, twin)));
      expect([turn, await Promise.all(Object.values(twins).map(ddiAnswer))]).toEqual([turn, native]);
      for (const answer of native) seen.add(answer);
    }
    expect(seen.size).toBeGreaterThan(1);
  },
);

/** Each id is both a native device and a hawkBit client, so the two have one bucket and one branch. */
async function twinsOf(hardware) {
  await api.ok('POST hardware/create', { hardware });
  await api.ok('POST hawkbit/enable', { hardware });
  await caughtUp(api);
  const twins = {};
  for (const [id, region] of Object.entries(DEVICES)) {
    const { key } = await api.ok('POST device/key', { hardware, deviceid: id });
    twins[id] = { ddi: new DdiDevice(api.server, hardware, id, `TargetToken ${key}`), region, version: 'factory' };
    await twins[id].ddi.state({ region, version: 'factory' });
    await api.signedHeaders(hardware, id);
  }
  return twins;
}

/** The rules refuse some of these, which is a history too. */
async function run(hardware, rollouts, { kind, branch, percent, deviceid, ...next }, turn) {
  const rollout_id = rollouts.at(-1 - next.back) ?? 0;
  if (kind === 'ship') {
    const release = { hardware, slot: 'rootfs', version: `v${turn}` };
    await api.upload({ ...release, epoch: Math.floor(turn / 10) + (next.epoch === 5 ? 1 : 0) });
    const { body } = await api.send('POST rollout/create', { ...release, branch, ...next.as });
    if (body.id) await api.send('POST rollout/expand', { rollout_id: rollouts[rollouts.push(body.id) - 1], percent });
  } else if (kind === 'move') await api.ok('POST branch/add_devices', { hardware, branch }, { json: [deviceid] });
  else if (deviceid) await api.ok(`POST device/${kind}`, { hardware, deviceid });
  else if (next.on) await api.ok(`POST rollout/${kind}`, { hardware, ...next.on });
  else await api.send(`POST rollout/${kind}`, { rollout_id, ...(kind === 'expand' && { percent }) });
}

async function install(twin) {
  if (!twin.offer) return;
  await twin.ddi.say(twin.offer.id, 'closed', 'success');
  twin.version = twin.offer.version;
}

async function nativeAnswer(hardware, { ddi, region, version }) {
  const { status, body } = await api.poll(
    hardware,
    ddi.id,
    'rootfs',
    `${hardware}-rootfs/${version} +region/${region}`,
  );
  if (status === 403) return 'blocked';
  return status === 200 && body.slots[0].version !== version ? body.slots[0].version : 'nothing';
}

async function ddiAnswer(twin) {
  twin.offer = undefined;
  const { status, body } = await twin.ddi.send('GET', '');
  if (status === 403) return 'blocked';
  if (body._links.cancelAction)
    await twin.ddi.acknowledge((await twin.ddi.ok('GET', body._links.cancelAction.href)).id);
  twin.offer = await twin.ddi.offer();
  return twin.offer?.version ?? 'nothing';
}
