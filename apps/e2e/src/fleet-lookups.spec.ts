import { describeWith, eventually } from '@pawl/test-servers';
import { answers, expectProblem, usePawl } from './pawl.fixture.ts';

describeWith(['postgres', 'nats'], 'looking up rollouts and devices', () => {
  const pawl = usePawl();
  const list = async (query) =>
    (await pawl.api.ok('GET rollout/list', { hardware: pawl.hardware, ...query })).map(
      ({ firmware, percent }) => `${firmware.version} ${percent}%`,
    );

  /** Each polls for its slots, once the edge knows the hardware. */
  async function hearFrom(slotsById) {
    const { api, hardware } = pawl;
    await eventually(async () => {
      for (const [deviceid, slots] of Object.entries(slotsById)) await api.poll(hardware, deviceid, slots);
      expect(await api.ok('GET fleet/devices', { hardware })).toHaveLength(Object.keys(slotsById).length);
    });
  }

  it('lists every rollout, or the current ones, now or as they stood', async () => {
    const { api, hardware } = pawl;
    const replaced = await api.rollOut({ hardware, version: 'replaced' }, 100);
    await api.rollOut({ hardware, version: 'skipped' }, 0);
    const { position: at } = await api.ok('GET log/head');
    for (const [version, percent] of Object.entries({ live: 100, trial: 10, next: 0 })) {
      await api.rollOut({ hardware, version }, percent);
    }

    expect(await list()).toEqual(['next 0%', 'trial 10%', 'live 100%', 'skipped 0%', 'replaced 100%']);
    expect(await list({ skip: 1, results: 2 })).toEqual(['trial 10%', 'live 100%']);
    expect(await list({ current: true })).toEqual(['next 0%', 'trial 10%', 'live 100%']);
    expect(await list({ current: true, at })).toEqual(['skipped 0%', 'replaced 100%']);
    expect(await list({ rollout_id: replaced.id })).toEqual(['replaced 100%']);
    expect(await list({ rollout_id: replaced.id, current: true })).toEqual([]);
  });

  it("lists one rollout's events, and the halts of a past moment", async () => {
    const { api, hardware } = pawl;
    const { id: rollout_id } = await api.rollOut({ hardware, version: '1' }, 100);
    await api.rollOut({ hardware, version: '2' }, 10);
    const events = await api.ok('GET log/list', { rollout_id });
    expect(events.map(({ type }) => type)).toEqual(['rollout.created', 'rollout.expanded']);
    expect(await api.ok('GET log/list', { rollout_id: 9999 })).toEqual([]);

    await api.ok('POST rollout/halt', { hardware });
    const { position } = await api.ok('GET log/head');
    await api.ok('POST rollout/release', { hardware });
    const halts = [-1, 0, 1].map((offset) => api.ok('GET rollout/halts', { hardware, at: position + offset }));
    expect(await Promise.all(halts)).toMatchObject([[], [{ hardware }], []]);
  });

  it('finds devices by the start of their id, in which no character is special', async () => {
    const { api, hardware } = pawl;
    await hearFrom(Object.fromEntries(['a', 'a%', 'a_1', 'ab1', 'aé😀', 'Ab', 'b'].map((id) => [id, 'rootfs'])));
    const found = async (query) =>
      (await api.ok('GET fleet/devices', { hardware, ...query })).map(({ deviceid }) => deviceid);

    expect(await found({ prefix: 'a' })).toEqual(['a', 'a%', 'a_1', 'ab1', 'aé😀']);
    expect(await found({ prefix: 'a', after: 'a_1', results: 1 })).toEqual(['ab1']);
    for (const id of ['a%', 'a_1', 'aé😀']) expect(await found({ prefix: id.slice(0, 2) })).toEqual([id]);
  });

  it('counts the devices of a hardware, a slot or a branch', async () => {
    const { api, hardware } = pawl;
    await api.ok('POST branch/add_devices', { hardware, branch: 'testing' }, { json: ['c', 'never-heard'] });
    await hearFrom({ a: 'rootfs,app', b: 'rootfs', c: 'app' });
    const scopes = [
      {},
      { slot: 'app' },
      { branch: 'stable' },
      { branch: 'testing' },
      { slot: 'app', branch: 'stable' },
    ];
    const counts = await Promise.all(scopes.map((scope) => api.ok('GET fleet/count', { hardware, ...scope })));
    expect(counts).toEqual([3, 2, 2, 1, 1].map((devices) => ({ devices, estimated: false })));
  });

  it("tells a device's updates and moves, as far as the caller may see them", async () => {
    const { api, hardware } = pawl;
    const device = { hardware, deviceid: 'a' };
    await api.rollOut({ hardware, version: '1' }, 100);
    await answers(api, [hardware, 'a'], '1');
    await eventually(async () => expect(await api.ok('GET fleet/timeline', device)).toHaveLength(1));
    await api.ok('POST branch/add_devices', { hardware, branch: 'testing' }, { json: ['a', 'b'] });

    const moved = { branch: 'testing', created_by: 'admin' };
    const tester = await api.as('tester', { role: 'viewer', hardware, branch: 'testing' });
    expect(await tester.ok('GET fleet/timeline', device)).toMatchObject([moved]);

    await api.ok('DELETE branch/remove_device', device);
    expectProblem(await tester.send('GET fleet/timeline', device), 403, 'forbidden');
    expect(await api.ok('GET fleet/timeline', device)).toMatchObject([
      { branch: 'stable', created_by: 'admin' },
      moved,
      { branch: 'stable', slot: 'rootfs', attempt: { version: '1', stage: 'offered' } },
    ]);
    expect(await api.ok('GET fleet/timeline', { ...device, results: 1 })).toHaveLength(1);
  });
});
