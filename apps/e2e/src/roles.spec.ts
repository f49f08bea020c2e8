import { describeWith, eventually } from '@pawl/test-servers';
import { answers, expectProblem, runCli, usePawl } from './pawl.fixture.ts';

describeWith(['postgres', 'nats'], 'roles', () => {
  const pawl = usePawl();
  const values = (rows, field) => [...new Set(rows.map((row) => row[field]))];
  const cli = (line) => runCli(pawl.server.env, line);

  it('records the real caller, and says what a refused one lacks', async () => {
    const { api, hardware } = pawl;
    const ada = await api.as('ada', { role: 'uploader', hardware }, { role: 'releaser', hardware, branch: 'testing' });
    const rollout = await ada.rollOut({ hardware, version: '1' }, 10, { branch: 'testing' });
    expect([rollout.created_by, rollout.firmware.created_by]).toEqual(['ada', 'ada']);

    const refused = await ada.send('POST rollout/create', { hardware, slot: 'rootfs', version: '1', branch: 'stable' });
    expectProblem(refused, 403, 'forbidden', `ada may not release on ${hardware}/stable.*--role releaser`);
    expectProblem(await ada.send('POST rollout/pause', { rollout_id: 9999 }), 404, 'rollout-not-found');
    expect(await api.ok('GET log/list', { type: 'access.granted', hardware })).toMatchObject([
      { actor: 'admin', data: { user: 'ada', role: 'uploader' } },
      { actor: 'admin', data: { user: 'ada', role: 'releaser', branch: 'testing' } },
    ]);
  });

  it("doesn't let a releaser of one branch take another branch's devices", async () => {
    const { api, hardware } = pawl;
    const bob = await api.as('bob', { role: 'releaser', hardware, branch: 'testing' });
    const moved = await bob.send('POST branch/add_devices', { hardware, branch: 'testing' }, { json: ['a'] });
    expectProblem(moved, 403, 'forbidden', /stable, and a move needs both/);
    expect(await api.ok('GET branch/list_devices', { hardware })).toEqual([]);
  });

  it('shows in lists and history only what the caller may see', async () => {
    const { api, hardware } = pawl;
    const other = `${hardware}-other`;
    await api.ok('POST hardware/create', { hardware: other });
    await api.ok('POST branch/create', { branch: 'secret' });
    for (const name of [hardware, other]) {
      for (const [version, branch] of ['stable', 'testing', 'secret'].entries()) {
        await api.rollOut({ hardware: name, version: `${version}` }, 100, { branch });
        await api.ok('POST branch/add_device', { hardware: name, deviceid: `on-${branch}`, branch });
        await answers(api, [name, `on-${branch}`, 'rootfs', `${name}-rootfs/${version}`], `${version}`);
        await api.ok('POST rollout/halt', { hardware: name, branch });
      }
      await api.stage({ hardware: name, version: 'open' }, ['x']);
      await api.ok('DELETE branch/remove_device', { hardware: name, deviceid: 'on-stable' });
    }
    await eventually(async () => expect(await api.ok('GET fleet/versions', { hardware })).toHaveLength(3));

    for (const [version, branch] of ['stable', 'testing'].entries()) {
      const viewer = await api.as(`viewer-of-${branch}`, { role: 'viewer', hardware, branch });
      for (const call of ['hardware/list', 'firmware/list', 'firmware/upload/list', 'rollout/halts']) {
        expect([call, values(await viewer.ok(`GET ${call}`), 'hardware')]).toEqual([call, [hardware]]);
      }
      for (const call of ['rollout/list', 'rollout/target', 'rollout/history', 'rollout/halts', 'fleet/devices']) {
        expect([call, values(await viewer.ok(`GET ${call}`, { hardware }), 'branch')]).toEqual([call, [branch]]);
      }
      expect(await viewer.ok('GET branch/list')).toEqual([{ branch }]);
      expect(await viewer.ok('GET branch/list_devices', { hardware })).toHaveLength(version);
      expect(await viewer.ok('GET fleet/versions', { hardware })).toEqual([
        { slot: 'rootfs', version: `${version}`, devices: 1 },
      ]);
      // Pages are cut after the filter, or a short page would pass for the last.
      expect(await viewer.ok('GET rollout/history', { hardware, results: 1 })).toMatchObject([{ branch }]);

      const events = await viewer.ok('GET log/list');
      const data = values(events, 'data');
      expect([values(data, 'hardware'), values(data, 'branch')]).toEqual([[hardware], [undefined, branch]]);
      expect(values(events, 'type').filter((type) => /^(access|token|fleet_key)|removed/.test(type))).toEqual([]);
      expect(await viewer.ok('GET access/list')).toMatchObject([{ user: `viewer-of-${branch}` }]);
      expect(values(await viewer.ok('GET access/token/list'), 'user')).toEqual([`viewer-of-${branch}`]);
    }
  });

  it("keeps an admin of one hardware from reaching further, or touching others' tokens", async () => {
    const { api, hardware } = pawl;
    const eve = await api.as('eve', { role: 'admin', hardware });
    await eve.ok('POST access/grant', { user: 'friend', role: 'releaser', hardware });
    expectProblem(await eve.send('POST access/grant', { user: 'eve', role: 'admin' }), 403, 'forbidden');
    expectProblem(await eve.send('POST access/revoke', { user: 'admin', hardware }), 404, 'grant-not-found', /in part/);
    const { id } = await api.ok('POST access/token/create', { user: 'friend' });
    expectProblem(await eve.send('POST access/token/revoke', { id }), 404, 'token-not-found');
  });

  it('grants and revokes lists of hardware and branches from the CLI', async () => {
    const { hardware } = pawl;
    const granted = await cli(`access grant --user cy --role releaser --hardware ${hardware} --branch testing,stable`);
    expect(values(granted.json, 'branch')).toEqual(['testing', 'stable']);
    expect(values((await cli('access revoke --user cy --branch stable')).json, 'branch')).toEqual(['testing']);
    expect((await cli('access revoke --user yc')).stderr).toMatch(/yc has no such grant/);
    const partly = await cli(`access grant --user cy --role viewer --hardware ${hardware},typo`);
    expect(partly.stderr).toMatch(`Before that, it was done for every branch of ${hardware}.`);
    expect((await cli('access revoke --user cy')).json).toEqual([]);
    expect((await cli('access grant --user pawl --role admin')).stderr).toMatch(/Pawl's own name/);
  });
});
