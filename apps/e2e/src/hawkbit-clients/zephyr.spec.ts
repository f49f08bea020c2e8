// Zephyr's client is not run. These are its requests, and the limits in its subsys/mgmt/hawkbit/hawkbit.c.
import { hash, randomBytes } from 'node:crypto';
import { describeWith, eventually, request } from '@pawl/test-servers';
import { usePawl } from '../pawl.fixture.ts';

/** Its buffers' sizes, less the byte that ends a C string. Older releases have them all. */
const MAX = { answer: 1099, actionLink: 49, downloadLink: 199 };

/** A board's name and its 16-byte hardware id. */
const DEVICE = `nrf5340dk_nrf5340_cpuapp-${'a1'.repeat(16)}`;
const VERSION = '255.255.65535+4294967295';
const IMAGE = randomBytes(300_000);

const from = (mark, href) => href.slice(href.indexOf(mark));

describeWith(['postgres', 'nats'], "the limits of Zephyr's hawkBit client", () => {
  const pawl = usePawl({ PAWL_UPDATER_URL: 'https://hawkbit.devices.example.com:8443' });
  let token, rollout_id;

  beforeEach(async () => {
    const { api, hardware } = pawl;
    token = randomBytes(16).toString('hex');
    await api.ok('POST hawkbit/enable', { hardware, tenant: 'DEFAULT' });
    await api.ok('POST hawkbit/import', { hardware }, { json: [{ deviceid: DEVICE, token }] });
    await api.upload({ hardware, version: VERSION }, IMAGE);
    const scope = { hardware, slot: 'rootfs', branch: 'stable' };
    ({ id: rollout_id } = await api.ok('POST rollout/create', { ...scope, version: VERSION }));
    await api.ok('POST rollout/expand', { rollout_id, percent: 100 });
  });

  /** It asks its own server whatever a link says, follows no redirect, and takes no status but 200. */
  async function send(method, path, json) {
    const response = await request(pawl.server.updaterUrl + path, {
      method,
      redirect: 'manual',
      headers: {
        authorization: `TargetToken ${token}`,
        'accept-encoding': 'identity',
        ...(json && { 'content-type': 'application/json;charset=UTF-8' }),
      },
      body: JSON.stringify(json),
    });
    expect(response.status).toBe(200);
    if (method === 'GET') expect(response.headers.get('content-length')).toBe(String(response.bytes.length));
    return response;
  }

  const own = (rest) => `/default/controller/v1/${DEVICE}${rest}`;
  const status = { execution: 'closed', result: { finished: 'success' } };

  async function read(rest) {
    const { bytes, body } = await send('GET', own(rest));
    expect(bytes.length).toBeLessThanOrEqual(MAX.answer);
    // Its JSON parser undoes no escapes.
    expect(String(bytes)).not.toContain('\\');
    return body;
  }

  /** Newer releases follow only one link of a poll, and configData before deploymentBase. */
  function pollFor(name) {
    return eventually(async () => {
      const { config, _links } = await read('');
      expect(config.polling.sleep).toMatch(/^\d\d:\d\d:\d\d$/);
      if (_links.configData) {
        const data = { VIN: DEVICE, hwRevision: '3' };
        await send('PUT', own('/configData'), { mode: 'merge', data, id: '', time: '', status });
      }
      expect(Object.keys(_links)).not.toContain('configData');
      const link = from(`${name}/`, _links[name].href);
      expect(link.length).toBeLessThanOrEqual(MAX.actionLink);
      return `/${link}`;
    });
  }

  const actionIs = async (state) =>
    expect(await pawl.api.ok('GET hawkbit/actions', { hardware: pawl.hardware })).toMatchObject([{ state }]);

  it('hold for an update', async () => {
    const { id, deployment } = await read(await pollFor('deploymentBase'));
    expect(id).toMatch(/^[1-9]\d*$/);
    expect(Number(id)).toBeLessThan(2 ** 31);
    expect(deployment.chunks).toMatchObject([
      { part: 'bApp', artifacts: [{ size: IMAGE.length, hashes: { sha256: hash('sha256', IMAGE) } }] },
    ]);

    // It polls under "default", but older releases look for capitals here.
    const link = from('/DEFAULT/controller/v1', deployment.chunks[0].artifacts[0]._links['download-http'].href);
    expect(link).toMatch(/^\/DEFAULT\//);
    expect(link.length).toBeLessThanOrEqual(MAX.downloadLink);
    expect((await send('GET', link)).bytes.equals(IMAGE)).toBe(true);

    // After its reboot, it reports only if it is offered the same action again.
    expect(await read(await pollFor('deploymentBase'))).toMatchObject({ id });
    await send('POST', own(`/deploymentBase/${id}/feedback`), { id, status });
    await actionIs('succeeded');
  });

  it('hold for a cancel', async () => {
    const { id } = await read(await pollFor('deploymentBase'));
    await pawl.api.ok('POST rollout/pause', { rollout_id });
    await send('POST', own(`${await pollFor('cancelAction')}/feedback`), { id, time: '', status });
    await actionIs('canceled');
  });
});
