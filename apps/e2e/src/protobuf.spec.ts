import { create, fromBinary, toBinary, toJson } from '@bufbuild/protobuf';
import { routes } from '@pawl/api';
import { describeWith, md5 } from '@pawl/test-servers';
import { expectProblem, usePawl } from './pawl.fixture.ts';

const PROTOBUF = 'application/protobuf';

describeWith(['postgres', 'nats'], 'protobuf', () => {
  const pawl = usePawl();
  const called = new Set();

  async function call(name, query, message, extras = {}) {
    const { methods, path, body, response } = routes[name];
    called.add(name);
    const reply = await pawl.api.send(`${methods[0]} ${path.slice(4)}`, query, {
      body: message ? toBinary(body.proto, create(body.proto, message)) : extras.body,
      headers: { accept: PROTOBUF, ...(message && { 'content-type': PROTOBUF }), ...extras.headers },
    });
    expect([name, reply.status < 300, reply.headers.get('content-type')]).toEqual([name, true, PROTOBUF]);
    return toJson(response.proto, fromBinary(response.proto, reply.bytes), { useProtoFieldName: true });
  }

  it('carries firmware, rollouts, branches and keys', async () => {
    const hardware = 'proto';
    const release = { hardware, slot: 'rootfs', version: '1' };
    const device = { hardware, deviceid: 'kök', branch: 'beta' };
    const attrs = { fields: { arch: { kind: { case: 'stringValue', value: 'arm64' } } } };
    expect(await call('createHardware', { hardware }, attrs)).toMatchObject({ attrs: { arch: 'arm64' } });
    expect((await call('listHardware', {})).hardware).toContainEqual(expect.objectContaining({ hardware }));

    const { id } = await call('startUpload', release);
    const part = await call('addPart', { id, part: 1 }, undefined, {
      body: 'abc',
      headers: { 'content-md5': md5('abc') },
    });
    expect(await call('listUploads', { hardware })).toMatchObject({ uploads: [{ id, parts: [part] }] });
    const parts = [{ uploadId: id, partId: '1', contentSize: 3n, contentMd5: md5('abc') }];
    expect(await call('finishUpload', { id }, { parts })).toMatchObject({ ...release, content_size: '3' });
    expect(await call('listFirmware', { hardware })).toMatchObject({ firmware: [release] });

    const { id: rollout_id } = await call('createRollout', { ...release, branch: 'stable' });
    expect(await call('expandRollout', { rollout_id, percent: 10 })).toMatchObject({ percent: 10, firmware: release });
    expect(await call('pauseRollout', { rollout_id })).toMatchObject({ status: 'inactive' });
    expect(await call('resumeRollout', { rollout_id })).toMatchObject({ status: 'active' });
    expect((await call('rolloutTarget', { hardware })).rollouts).toHaveLength(1);
    expect((await call('rolloutHistory', { hardware })).rollouts).toHaveLength(4);

    expect(await call('createBranch', { branch: 'beta' })).toEqual({ branch: 'beta' });
    expect((await call('listBranches', {})).branches).toHaveLength(3);
    expect(await call('addDevice', device)).toEqual(device);
    expect(await call('listDevices', { hardware })).toEqual({ devices: [device] });
    expect(await call('addDevices', { hardware, branch: 'beta' }, { deviceids: ['kök', 'b'] })).toMatchObject({
      changed: 1,
    });
    expect(await call('deviceKey', { hardware, deviceid: 'kök' })).toEqual({ key: expect.stringMatching(/^\w+:\w+$/) });

    await call('removeDevice', { hardware, deviceid: 'kök' });
    await call('deleteUpload', { id: (await call('startUpload', { ...release, version: '2' })).id });
    await pawl.api.upload({ ...release, version: '3' });
    await call('deleteFirmware', { ...release, version: '3' });
    expect(called.size).toBe(22);
  });

  it('has the field numbers that released clients depend on', async () => {
    const query = { hardware: pawl.hardware, deviceid: 'd', branch: 'testing' };
    const { bytes } = await pawl.api.send('POST branch/add_device', query, { headers: { accept: PROTOBUF } });
    expect(bytes.toString('latin1')).toBe(`\x0a\x07${pawl.hardware}\x12\x01d\x1a\x07testing`);
  });

  it.each(['*/*', 'text/html', 'application/json', `${PROTOBUF};q=0, application/json`])(
    'gives JSON for Accept: %s',
    async (accept) => {
      expect((await pawl.api.send('GET branch/list', {}, { headers: { accept } })).body[0]).toEqual({
        branch: 'stable',
      });
    },
  );

  it('gives errors as problem documents all the same', async () => {
    expectProblem(
      await pawl.api.send('GET rollout/target', {}, { headers: { accept: PROTOBUF } }),
      400,
      'bad-parameter',
    );
  });
});
