import { join } from 'node:path';
import { buildLastRelease, Client, describeWith, eventually, Program, READY, Sandbox } from '@pawl/test-servers';
import { answers } from '../pawl.fixture.ts';

// The table in docs/guides/backup.md. Some of it does harm, and no later release can change what 0.1.0 does.
describeWith(['postgres', 'nats', 'lastRelease'], 'the last release, on what this one has stored', () => {
  const sandbox = new Sandbox();
  const STRANGER = ['stranger', 'rootfs', '+region/us'];
  let api, set;

  /** Version 1 is out to all, and version 2 is uploaded. */
  async function prepare(hardware) {
    await api.ok('POST hardware/create', { hardware });
    await api.rollOut({ hardware, version: '1' }, 100);
    await api.upload({ hardware, version: '2' });
    return (options) => api.ok('POST rollout/ship', { hardware, branch: 'stable', firmware: 'rootfs/2', ...options });
  }

  beforeAll(async () => {
    const [release, postgres, nats] = await Promise.all([buildLastRelease(), sandbox.postgres(), sandbox.nats()]);
    const server = await sandbox.serve([], { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url });
    api = new Client(server);

    const names = ['narrowed', 'planned', 'protected', 'set', 'halted', 'pruned', 'retired'];
    const ship = Object.fromEntries(await Promise.all(names.map(async (name) => [name, await prepare(name)])));
    await ship.narrowed({ only: 'region=eu', percent: 100 });
    await ship.planned({ only: 'region=eu', steps: '100' });
    await api.ok('POST branch/protect', { branch: 'stable', hardware: 'protected' });
    await ship.protected({ steps: '100' });
    await api.upload({ hardware: 'set', slot: 'appfs', version: '2' });
    set = (await ship.set({ firmware: 'rootfs/2 appfs/2', percent: 100 })).rollout_ids;
    await api.ok('POST rollout/halt', { hardware: 'halted', only: 'region=eu' });
    await ship.pruned({ percent: 100 });
    await api.ok('POST firmware/prune', { hardware: 'pruned', keep: 0 });
    await api.signedHeaders('retired', 'gone');
    await api.ok('POST device/decommission', { hardware: 'retired', deviceid: 'gone' });
    await answers(api, ['retired', 'kept'], '1');
    for (const hardware of ['planned', 'protected', 'halted']) await answers(api, [hardware, ...STRANGER], '1');

    await server.program.stop();
    const command = [process.execPath, join(release, 'apps/cli/bin/pawl.js'), 'serve'];
    await sandbox.adopt(new Program(command, server.env)).waitFor(READY);
  }, 600_000);
  afterAll(() => sandbox.close());

  it('offers a narrowed rollout to nobody', () => answers(api, ['narrowed', 'unit', 'rootfs', '+region/eu'], '1'));

  it("gives a narrowed rollout to everyone at its plan's next step", () => answers(api, ['planned', ...STRANGER], '2'));

  it('starts a plan that waits for approval', () => answers(api, ['protected', ...STRANGER], '2'));

  it('pauses one member of a set alone', async () => {
    await api.ok('POST rollout/pause', { rollout_id: set[0] });
    const statusOf = async (slot) => (await api.poll('set', 'unit', slot)).status;
    await eventually(async () =>
      expect([await statusOf('rootfs'), await statusOf('appfs')].sort()).toEqual([200, 204]),
    );
  });

  it('takes a narrowed halt for a halt of all', async () => {
    expect((await api.poll('halted', ...STRANGER)).status).toBe(204);
  });

  it('lists pruned firmware as if it had its bytes', async () => {
    const listed = await api.ok('GET firmware/list', { hardware: 'pruned' });
    expect(listed.map(({ version }) => version).sort()).toEqual(['1', '2']);
    expect(listed.filter((firmware) => 'pruned_at' in firmware)).toEqual([]);
  });

  it('keeps a decommissioned device blocked', async () => {
    expect((await api.poll('retired', 'gone')).status).toBe(403);
  });

  it('verifies the log', async () => {
    expect(await api.ok('GET log/verify')).toMatchObject({ intact: true });
  });
});
