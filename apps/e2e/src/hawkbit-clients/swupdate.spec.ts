import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { Client, describeWith, eventually, Sandbox, testPort } from '@pawl/test-servers';
import { SwupdateDevice, SwuSigner } from '@pawl/test-servers/swupdate';
import { answers, runCli } from '../pawl.fixture.ts';
import { IMAGE_BYTES, Link } from './link.fixture.ts';

const IMAGE = randomBytes(IMAGE_BYTES);

describeWith(['postgres', 'nats', 'swupdate'], 'SWUpdate, with the config and token that it had for hawkBit', () => {
  const sandbox = new Sandbox();
  let api, link, signer, hardware, devices;
  let count = 0;

  beforeAll(async () => {
    const port = await testPort();
    link = await sandbox.adopt(new Link()).start(port);
    const settings = { PAWL_UPDATER_PORT: String(port), PAWL_UPDATER_URL: link.url, PAWL_HAWKBIT_POLL_INTERVAL: '1' };
    api = new Client(await sandbox.serve([], settings));
    signer = new SwuSigner(sandbox.path());
  });
  beforeEach(async () => {
    [hardware, devices, link.requests] = [`board-${++count}`, [], []];
    await api.ok('POST hardware/create', { hardware });
    await api.upload({ hardware, version: '1' });
    await pawl(`hawkbit enable --hardware ${hardware} --tenant DEFAULT`);
  });
  afterEach(() => Promise.all(devices.map((device) => device.stop())));
  afterAll(() => sandbox.close());

  async function pawl(line) {
    const result = await runCli({ PAWL_URL: api.server.storageUrl, PAWL_TOKEN: api.token }, line);
    expect(result).toMatchObject({ code: 0, stderr: '' });
  }

  /** Devices on version 1, imported from a page of hawkBit's targets. */
  async function moveOver(size) {
    const content = Array.from({ length: size }, (_, n) => ({
      controllerId: `${hardware}:${n}`,
      securityToken: randomBytes(16).toString('hex'),
    }));
    writeFileSync(sandbox.path('targets.json'), JSON.stringify({ content, total: size, size }));
    await pawl(`hawkbit import ${sandbox.path('targets.json')} --hardware ${hardware} --installed 1`);
    devices = content.map(
      ({ controllerId: id, securityToken: targettoken }) =>
        new SwupdateDevice({ url: link.url, tenant: 'default', id, targettoken }, signer.certificate),
    );
    return devices;
  }

  async function release(version, revision) {
    await api.upload({ hardware, version }, signer.swu(version, IMAGE, revision));
    const { id } = await api.ok('POST rollout/create', { hardware, slot: 'rootfs', branch: 'stable', version });
    await api.ok('POST rollout/expand', { rollout_id: id, percent: 100 });
    return { rollout_id: id };
  }

  const becomes = (call, query, expected) =>
    eventually(async () => expect(await api.ok(call, query)).toMatchObject(expected));
  const actionsAre = (...states) =>
    becomes(
      'GET hawkbit/actions',
      { hardware },
      states.map((state) => ({ state })),
    );
  const funnelIs = (rollout, funnel) => becomes('GET fleet/rollout', rollout, funnel);

  async function installs(device) {
    await eventually(() => expect(device.wantsReboot || device.output).toBe(true));
    expect(device.partition.equals(IMAGE)).toBe(true);
  }

  /** SWUpdate acts on each answer before it asks again. */
  async function pollsOn(n = 0) {
    const polls = () => link.requests.filter(({ path }) => path.endsWith(`/${hardware}:${n}`)).length;
    const before = polls();
    await eventually(() => expect(polls()).toBeGreaterThan(before + 2));
  }

  const refusals = () => link.requests.filter(({ status }) => status >= 400);

  it('takes an update, which counts once it is confirmed after the reboot', async () => {
    const [device] = await moveOver(1);
    const rollout = await release('2');
    await installs(await device.boot({ site: 'oslo' }));
    await pollsOn();
    await actionsAre('installing');
    await funnelIs(rollout, { offered: 1, updated: 0 });

    await device.boot({ site: 'oslo' }, 'success');
    await funnelIs(rollout, { offered: 1, updated: 1, failed: 0 });
    await pollsOn();
    await actionsAre('succeeded');
    await becomes('GET hawkbit/devices', { hardware }, [{ version: '2', labels: { site: 'oslo' } }]);
    expect([link.downloads.length, refusals()]).toEqual([1, []]);
  });

  it('is not offered again what it could not install, and takes the fix', async () => {
    const [device] = await moveOver(1);
    const rollout = await release('2', 'another revision');
    await device.boot({ version: '1' });
    await funnelIs(rollout, { failed: 1 });
    expect(device.output).toContain('SW not compatible with hardware');
    await device.boot({ version: '1' });
    await pollsOn();
    // SWUpdate may keep the cause to its own log, and send only its last words.
    await becomes('GET hawkbit/actions', { hardware }, [
      { state: 'failed', detail: expect.stringMatching(/not compatible|No suitable .swu image/) },
    ]);
    expect([link.downloads.length, device.partition.length]).toEqual([1, 0]);

    await release('3');
    await installs(device);
    expect(refusals()).toEqual([]);
  });

  it('is not offered again what its bootloader fell back from', async () => {
    const [device] = await moveOver(1);
    const rollout = await release('2');
    await installs(await device.boot({ version: '1' }));
    await device.boot({ version: '1' }, 'failure');
    await funnelIs(rollout, { failed: 1, updated: 0 });
    await pollsOn();
    await actionsAre('failed');
    expect([link.downloads.length, refusals()]).toEqual([1, []]);
  });

  it('drops a download when the rollout is paused, and starts over when it is resumed', async () => {
    const [device] = await moveOver(1);
    const rollout = await release('2');
    link.nextDownload = 'crawl';
    await device.boot({ version: '1' });
    await eventually(() => expect(link.downloads).toHaveLength(1));
    await api.ok('POST rollout/pause', rollout);
    await actionsAre('canceled');
    await pollsOn();
    expect([device.wantsReboot, device.partition.length]).toEqual([false, 0]);

    await api.ok('POST rollout/resume', rollout);
    await installs(device);
    await device.boot({ version: '2' }, 'success');
    await actionsAre('succeeded', 'canceled');
    await funnelIs(rollout, { updated: 1, failed: 0 });
    // The pause may come between a poll and the request that follows its link.
    expect(refusals().filter(({ path, status }) => status !== 404 || !/deploymentBase\/\d+$/.test(path))).toEqual([]);
  });

  it('installs an update though it starts by confirming one that it had from hawkBit', async () => {
    const [device] = await moveOver(1);
    await release('2');
    await answers(api, [hardware, 'native'], '2');
    await installs(await device.boot({ version: '1' }, 'success'));
    await actionsAre('installing');
  });

  it('resumes a download that broke off', async () => {
    const [device] = await moveOver(1);
    await release('2');
    link.nextDownload = 'cut';
    await installs(await device.boot({ version: '1' }));
    expect(link.downloads).toMatchObject([{ status: 200 }, { status: 206, range: `bytes=${IMAGE_BYTES / 2}-` }]);
  });

  it('stops a plan by its failures, so that the next device is spared', async () => {
    const [first, second, third] = await moveOver(3);
    const rollout = await release('2', 'another revision');
    await api.ok('POST rollout/plan', rollout);
    for (const device of [first, second]) await device.boot({ version: '1' });
    await becomes('GET rollout/plan_status', rollout, { state: 'stopped' });

    await answers(api, [hardware, 'native'], 204);
    await third.boot({ version: '1' });
    await pollsOn(2);
    await actionsAre('failed', 'failed');
    expect(link.downloads).toHaveLength(2);
  });
});
