import { join } from 'node:path';
import { buildLastRelease, Client, describeWith, eventually, Program, READY, Sandbox } from '@pawl/test-servers';
import { answers, expectProblem } from '../pawl.fixture.ts';

const hardware = 'board';
const EU = [hardware, 'in', 'rootfs', '+region/eu'];
const US = [hardware, 'out', 'rootfs', '+region/us'];

describeWith(['postgres', 'nats', 'lastRelease'], 'a real edge of the last release beside a new one', () => {
  const sandbox = new Sandbox();
  let release, api;

  beforeAll(async () => {
    release = await buildLastRelease();
    api = new Client(await sandbox.serve([], { PAWL_NATS_URL: (await sandbox.nats()).url }));
    await api.ok('POST hardware/create', { hardware });
    await api.rollOut({ hardware, version: '1' }, 100);
  }, 600_000);
  afterAll(() => sandbox.close());

  async function startOldEdge() {
    const { PAWL_DATA_DIR, PAWL_NATS_URL } = api.server.env;
    const env = await sandbox.settings({ PAWL_DATA_DIR, PAWL_NATS_URL });
    const program = sandbox.adopt(
      new Program([process.execPath, join(release, 'apps/cli/bin/pawl.js'), 'serve', 'updater-edge'], env),
    );
    await program.waitFor(READY);
    return { program, api: new Client({ ...api.server, updaterUrl: `http://127.0.0.1:${env.PAWL_UPDATER_PORT}` }) };
  }

  /** Waits until the old edge has heard every event so far. */
  let markers = 0;
  async function caughtUp(old) {
    const version = String(++markers);
    await api.rollOut({ hardware, slot: 'marker', version }, 100);
    await answers(old.api, [hardware, 'any', 'marker'], version);
  }

  it('never offers a narrowed rollout to a device outside it, whether it is heard or starts later', async () => {
    const { id: rollout_id } = await api.rollOut({ hardware, version: '2' }, 0, { only: 'region=eu' });
    const first = await startOldEdge();
    const another = { hardware, slot: 'rootfs', version: '2', branch: 'testing', only: 'region=eu' };
    expectProblem(await api.send('POST rollout/create', another), 409, 'old-edge-running');
    expectProblem(await api.send('POST rollout/plan', { rollout_id }), 409, 'old-edge-running');
    expectProblem(await api.send('POST rollout/expand', { rollout_id, percent: 100 }), 409, 'old-edge-running');
    await first.program.stop();

    await eventually(() => api.ok('POST rollout/expand', { rollout_id, percent: 100 }));
    await answers(api, EU, '2');
    await answers(api, US, '1');
    const second = await startOldEdge();
    await caughtUp(second);
    await answers(second.api, US, '1');

    await api.ok('POST rollout/pause', { rollout_id });
    await answers(second.api, EU, 204);
    expectProblem(await api.send('POST rollout/resume', { rollout_id }), 409, 'old-edge-running');
    await second.program.stop();
  });

  it('holds until the last of several narrowed halts is released', async () => {
    const old = await startOldEdge();
    const [halt, device] = [{ hardware, slot: 'appfs' }, [hardware, 'd', 'appfs', '+rev/c']];
    await api.rollOut({ ...halt, version: '1' }, 100);
    for (const only of ['rev=b', 'rev=c']) await api.ok('POST rollout/halt', { ...halt, only });

    await api.ok('POST rollout/release', { ...halt, only: 'rev=b' });
    await caughtUp(old);
    await answers(old.api, device, 204);

    await api.ok('POST rollout/release', { ...halt, only: 'rev=c' });
    await answers(old.api, device, '1');
  });

  it('keeps a set from starting', async () => {
    for (const slot of ['one', 'two']) await api.upload({ hardware, slot, version: '1' });

    const shipped = await api.send('POST rollout/ship', {
      hardware,
      branch: 'stable',
      firmware: 'one/1 two/1',
      percent: 100,
    });

    expectProblem(shipped, 409, 'old-edge-running', /part of a set/);
  });
});
