import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { Client, describeWith, eventually, request } from '@pawl/test-servers';
import { answers, expectProblem, runCli, usePawl } from './pawl.fixture.ts';

describeWith(['postgres', 'nats'], 'device keys', () => {
  const pawl = usePawl();
  const cli = async (line, server = pawl.server) => (await runCli(server.env, line)).json;
  const statuses = (keys) => keys.map(({ status }) => status);

  it('blocks one device, and lets it back in', async () => {
    const { api, hardware } = pawl;
    await api.rollOut({ hardware, version: '1' }, 100);
    await answers(api, [hardware, 'stolen'], '1');

    await cli(`device block --hardware ${hardware} --device-id stolen --reason lost`);
    await answers(api, [hardware, 'stolen'], 403);
    await answers(api, [hardware, 'neighbour'], '1');
    const report = { instance: 'a', reports: [{ seq: 1, slot: 'rootfs', version: '1', state: 'FAILED' }] };
    expectProblem(await api.report(hardware, 'stolen', report), 403, 'device-blocked');
    expectProblem(await api.send('POST device/key', { hardware, deviceid: 'stolen' }), 403, 'device-blocked');
    expect(await cli(`device blocked --hardware ${hardware}`)).toMatchObject([{ deviceid: 'stolen', reason: 'lost' }]);
    expect(await api.ok('GET fleet/explain', { hardware, deviceid: 'stolen', slot: 'rootfs' })).toMatchObject({
      outcome: 'hold',
      hold: 'blocked',
      version: null,
    });

    await api.ok('POST branch/add_devices', { hardware, branch: 'testing' }, { json: ['tester'] });
    const provisioner = await api.as('pat', { role: 'provisioner', hardware, branch: 'testing' });
    await provisioner.ok('POST device/block', { hardware, deviceid: 'tester' });
    expect(await provisioner.ok('GET device/blocked', { hardware })).toMatchObject([{ deviceid: 'tester' }]);

    await cli(`device unblock --hardware ${hardware} --device-id stolen`);
    await answers(api, [hardware, 'stolen'], '1');
  });

  it('keeps to the fleet key that it holds when its file goes missing', async () => {
    const keyOf = () => pawl.api.ok('POST device/key', { hardware: pawl.hardware, deviceid: 'a' });
    const [before, file] = [await keyOf(), join(pawl.server.env.PAWL_DATA_DIR, 'fleet-key')];
    renameSync(file, `${file}.away`);
    expectProblem(await pawl.api.send('POST device/fleet_key/rotate'), 400, 'no-new-fleet-key');
    expect([await keyOf(), existsSync(file)]).toEqual([before, false]);
    await pawl.server.program.waitFor(/has lost its fleet-key/);
    renameSync(`${file}.away`, file);
  });

  it('rotates the fleet key while it runs, and takes old keys until they are retired', async () => {
    const { api, hardware } = pawl;
    await api.rollOut({ hardware, version: '1' }, 100);
    const [{ url }] = await answers(api, [hardware, 'old'], '1');

    const [old, current] = await cli('fleet-key rotate');
    expect(statuses([old, current])).toEqual(['accepted', 'current']);
    expect((await api.signedHeaders(hardware, 'new'))['x-yfirmware-signature']).toMatch(`${current.key_id}:`);
    await answers(api, [hardware, 'new'], '1');
    await answers(api, [hardware, 'old'], '1');
    await eventually(async () =>
      expect(await api.ok('GET fleet/devices', { hardware, key_id: old.key_id })).toMatchObject([{ deviceid: 'old' }]),
    );

    expectProblem(await api.send('POST device/fleet_key/retire', { key_id: current.key_id }), 409, 'key-in-use');
    expect(statuses(await cli(`fleet-key retire --key-id ${old.key_id}`))).toEqual(['retired', 'current']);
    await eventually(async () => expectProblem(await api.poll(hardware, 'old'), 401, 'bad-signature', /is retired/));
    await answers(api, [hardware, 'new'], '1');
    expect((await request(url)).status).toBe(200);

    await cli(`fleet-key retire --key-id ${old.key_id} --overlap 1d`);
    await answers(api, [hardware, 'old'], '1');
    await cli('fleet-key rotate --overlap 1s');
    await answers(api, [hardware, 'new'], 401);
    await answers(api, [hardware, 'old'], '1');
  });

  it('rotates to a key that the settings add, and never back', async () => {
    const [first, second] = ['a', 'b'].map((letter) => letter.repeat(32));
    let server = await pawl.sandbox.serve([], { PAWL_DATA_DIR: pawl.sandbox.path('given'), PAWL_FLEET_KEY: first });
    const restart = async (PAWL_FLEET_KEY) => {
      await server.program.stop();
      server = await pawl.sandbox.serve([], { ...server.env, PAWL_FLEET_KEY });
    };
    const api = new Client(server);
    await api.ok('POST hardware/create', { hardware: 'board' });
    await answers(api, ['board', 'old'], 404);
    expectProblem(await api.send('POST device/fleet_key/rotate'), 400, 'no-new-fleet-key', /PAWL_FLEET_KEY/);

    await restart(`${first} ${second}`);
    expect(statuses(await cli('fleet-key list', server))).toEqual(['current', 'unused']);
    await cli('fleet-key rotate', server);
    for (const deviceid of ['old', 'new']) await answers(api, ['board', deviceid], 404);

    await restart(first);
    expect(statuses(await cli('fleet-key list', server))).toEqual(['accepted', 'missing']);
    expectProblem(await api.send('POST device/key', { hardware: 'board', deviceid: 'third' }), 400, 'no-new-fleet-key');
  });
});
