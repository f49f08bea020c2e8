import { hash } from 'node:crypto';
import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { renameSync } from 'node:fs';
import { EventLog } from '@pawl/event-log';
import { Client, eventually, PAWL, Program, Sandbox, testPort } from '@pawl/test-servers';
import { sql } from 'kysely';
import { caughtUp, DdiDevice, metric } from './ddi-device.fixture.ts';

const sandbox = new Sandbox();
let api, env, postgres, nats, log, alone, hardware, device;
let count = 0;

beforeAll(async () => {
  [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
  env = { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url, PAWL_HAWKBIT_POLL_INTERVAL: '3725' };
  api = new Client(await sandbox.serve([], { ...env, PAWL_METRICS_PORT: String(await testPort()) }));
  alone = await sandbox.serve(['hawkbit'], { ...env, PAWL_METRICS_PORT: String(await testPort()) });
  log = await EventLog.open(postgres.url);
  sandbox.adopt({ stop: () => log.close() });
});
afterAll(() => sandbox.close());

beforeEach(async () => {
  hardware = await enabled();
  device = await imported('one');
});

async function enabled(options = {}) {
  const name = `board-${++count}`;
  await api.ok('POST hardware/create', { hardware: name });
  await api.ok('POST hawkbit/enable', { hardware: name, ...options });
  await Promise.all([caughtUp(api), caughtUp(api, alone)]);
  return name;
}

async function imported(deviceid, token = `token-of-${deviceid}`) {
  await api.ok('POST hawkbit/import', { hardware }, { json: [{ deviceid, token, version: '1' }] });
  return new DdiDevice(api.server, hardware, deviceid, `TargetToken ${token}`);
}

async function rollOut(version, options) {
  const { id } = await api.rollOut({ hardware, version }, 100, options);
  await caughtUp(api);
  return id;
}

async function command(call, query) {
  await api.ok(call, query);
  await Promise.all([caughtUp(api), caughtUp(api, alone)]);
}

const funnelShows = (rollout_id, counts) =>
  eventually(async () => expect(await api.ok('GET fleet/rollout', { rollout_id })).toMatchObject(counts));
const listed = async (deviceid = 'one') => (await api.ok('GET hawkbit/devices', { hardware, deviceid }))[0];
const statusOf = async (one, method = 'GET', path = '', body) => (await one.send(method, path, body)).status;

describe('an update', () => {
  it('goes from the offer to the funnel, whichever replica is asked', async () => {
    expect(await device.ok('GET', '')).toEqual({
      config: { polling: { sleep: '01:02:05' } },
      _links: { configData: { href: `${device.root}/configData` } },
    });
    await device.state({ region: 'eu', 'no label': 'x', mac: '00:11' });
    const rollout = await rollOut('2', { only: 'region=eu' });
    const { id, url } = await device.offered('2');
    expect(Number(id)).toBeLessThan(2 ** 31);
    expect((await device.at(alone).offered('2')).id).toBe(id);
    await funnelShows(rollout, { offered: 1 });

    await device.say(id, 'download');
    expect(String((await device.send('GET', url)).bytes)).toBe('image of 2');
    await funnelShows(rollout, { downloading: 1 });
    await device.at(alone).say(id, 'proceeding');
    await funnelShows(rollout, { in_trial: 1 });
    await device.at(alone).say(id, 'closed', 'success');
    await funnelShows(rollout, { updated: 1, failed: 0 });

    const links = await device.links();
    expect(Object.keys(links)).toEqual(['configData', 'installedBase']);
    expect((await device.ok('GET', links.installedBase.href)).deployment.chunks[0].version).toBe('2');
    await eventually(async () => {
      const explained = await api.ok('GET fleet/explain', { hardware, deviceid: 'one', slot: 'rootfs' });
      expect([explained.installed, explained.labels]).toEqual(['2', { region: 'eu' }]);
    });
  });

  it('opens one action for polls that race on two replicas', async () => {
    await rollOut('2');
    await Promise.all([1, 2, 3, 4].flatMap(() => [device.offered('2'), device.at(alone).offered('2')]));
    expect(await api.ok('GET hawkbit/actions', { hardware })).toHaveLength(1);
  });

  it('has an artifact with its hashes, HEAD, ranges and an MD5SUM', async () => {
    const image = '070701 a cpio archive';
    await api.upload({ hardware, version: '2' }, image);
    const { id } = await api.ok('POST rollout/create', { hardware, slot: 'rootfs', version: '2', branch: 'stable' });
    await api.ok('POST rollout/expand', { rollout_id: id, percent: 100 });
    const { artifact, url } = await device.offered('2');
    const [sha1, md5, sha256] = ['sha1', 'md5', 'sha256'].map((kind) => hash(kind, image));
    expect(artifact).toMatchObject({ filename: 'rootfs.swu', size: image.length, hashes: { sha1, md5, sha256 } });
    expect(await device.ok('GET', url.replace('/rootfs.swu', ''))).toEqual([artifact]);

    expect((await device.send('HEAD', url)).headers.get('content-length')).toBe(String(image.length));
    expect((await listed()).action.state).toBe('offered');
    const part = await device.send('GET', url, undefined, { range: 'bytes=7-12' });
    expect([part.status, String(part.bytes), part.headers.get('content-range')]).toEqual([
      206,
      'a cpio',
      'bytes 7-12/21',
    ]);
    expect((await device.send('GET', url, undefined, { range: 'bytes=99-' })).status).toBe(416);
    expect(String((await device.send('GET', artifact._links.md5sum.href)).bytes)).toBe(`${md5}  rootfs.swu\n`);
    expect((await listed()).action.state).toBe('downloading');
  });

  it('waits for a device that has turned auto-confirmation off', async () => {
    await device.ok('POST', (await device.ok('GET', '/confirmationBase'))._links.deactivateAutoConfirm.href);
    await rollOut('2');
    const { id, confirmation } = await device.ok('GET', (await device.links()).confirmationBase.href);
    expect(confirmation.chunks[0].version).toBe('2');
    await device.ok('POST', `/confirmationBase/${id}/feedback`, { confirmation: 'denied' });
    expect(await statusOf(device, 'GET', `/deploymentBase/${id}`)).toBe(404);
    await device.ok('POST', `/confirmationBase/${id}/feedback`, { confirmation: 'confirmed' });
    expect((await device.offer()).id).toBe(id);
  });

  it('is not offered to a device that says it has it', async () => {
    await device.ok('PUT', '/installedBase', { name: 'anything', version: '2' });
    await rollOut('2');
    expect(await device.offer()).toBeUndefined();
  });

  it('stays in trial until a client that reports before its reboot is back', async () => {
    const rollout = await rollOut('2');
    await device.say((await device.offered('2')).id, 'closed', 'success', {
      headers: { 'user-agent': 'rauc-hawkbit-c-agent/1.0' },
    });
    await funnelShows(rollout, { in_trial: 1, updated: 0 });
    await device.links();
    await funnelShows(rollout, { in_trial: 0, updated: 1 });
  });
});

describe('a failure', () => {
  it('counts once, and only a later version is offered', async () => {
    const rollout = await rollOut('2');
    const { id } = await device.offered('2');
    // As SWUpdate writes it, with nothing escaped.
    const status = '{ "result": { "finished": "failure" }, "execution": "closed", "details" : [ "ERROR: no "a"\n" ] }';
    await device.ok('POST', `/deploymentBase/${id}/feedback`, `{ "id": ${id}, "status": ${status} }`);
    await device.say(id, 'closed', 'failure');
    await device.say(id, 'proceeding');
    await device.say(id, 'closed', 'success');
    await funnelShows(rollout, { failed: 1, updated: 0 });
    expect(await listed()).toMatchObject({ version: '1', failed_versions: ['2'], action: { detail: 'ERROR: no "a"' } });
    expect([await device.offer(), await device.at(alone).offer()]).toEqual([undefined, undefined]);
    await rollOut('3');
    await device.offered('3');
  });

  it('is found when the device comes back on its old version, and then it passes no stone', async () => {
    const stone = await rollOut('2', { stepping_stone: true });
    await rollOut('3');
    await device.say((await device.offered('2')).id, 'closed', 'success');
    const next = await device.offered('3');
    await device.state({ version: '1' });
    expect(await statusOf(device, 'GET', `/deploymentBase/${next.id}`)).toBe(404);
    await device.acknowledge(next.id);
    await funnelShows(stone, { failed: 1, updated: 0, reasons: [{ reason: 'FELL_BACK' }] });
    expect(await device.offer()).toBeUndefined();

    await device.state({ version: '2' });
    await funnelShows(stone, { failed: 0, updated: 1 });
    await device.offered('3');
  });

  it('ends a device that installs again and again', async () => {
    const rollout = await rollOut('2');
    const { url } = await device.offered('2');
    await eventually(async () => expect(await statusOf(device, 'GET', url)).toBe(404));
    await funnelShows(rollout, { failed: 1 });
  });

  it("is not the firmware's if Pawl can't read the image", async () => {
    await rollOut('2');
    const { id, url } = await device.offered('2');
    const { data } = await log.newest('firmware.registered');
    const file = sandbox.path('data/store', data.image_key);
    renameSync(file, `${file}-away`);
    expect(await statusOf(device, 'GET', url)).toBe(404);
    await device.say(id, 'closed', 'failure');
    renameSync(`${file}-away`, file);
    expect((await device.offered('2')).id).not.toBe(id);
  });
});

describe('a pause', () => {
  it('cancels a download, and a resume offers it under a new id', async () => {
    const rollout_id = await rollOut('2');
    const { id } = await device.offered('2');
    await device.say(id, 'proceeding', 'none', { progress: { cnt: 0, of: 1 } });
    await command('POST rollout/pause', { rollout_id });
    await device.canceled(id);
    expect(await device.ok('GET', `/cancelAction/${id}`)).toEqual({ id, cancelAction: { stopId: id } });
    await device.acknowledge(id);
    expect(Object.keys(await device.links())).toEqual(['configData']);
    await funnelShows(rollout_id, { downloading: 0, failed: 0 });
    await command('POST rollout/resume', { rollout_id });
    expect((await device.offered('2')).id).not.toBe(id);
  });

  it('lets an install finish, but not begin again', async () => {
    const rollout_id = await rollOut('2');
    const other = await imported('two');
    const [mine, theirs] = [await device.offered('2'), await other.offered('2')];
    await Promise.all([device.say(mine.id, 'proceeding'), other.say(theirs.id, 'proceeding')]);
    await command('POST rollout/pause', { rollout_id });
    expect((await device.offer()).id).toBe(mine.id);
    await device.say(mine.id, 'closed', 'success');
    expect(await statusOf(other, 'GET', theirs.url)).toBe(404);
    await other.say(theirs.id, 'closed', 'failure');
    await funnelShows(rollout_id, { updated: 1, in_trial: 0, failed: 0 });
  });
});

describe('a token', () => {
  it('must be the right one, for that id and tenant', async () => {
    await imported('two');
    for (const [tenant, id, header] of [
      [hardware, 'one', 'TargetToken token-of-two'],
      [hardware, 'one', 'GatewayToken token-of-one'],
      [hardware, 'one', ''],
      [hardware, 'nobody', 'TargetToken token-of-one'],
      ['nowhere', 'one', 'TargetToken token-of-one'],
    ])
      expect(await statusOf(new DdiDevice(api.server, tenant, id, header))).toBe(401);
    expect(await statusOf(new DdiDevice(alone, hardware.toUpperCase(), 'one', device.authorization))).toBe(200);
  });

  it("gives no way to another's action or image", async () => {
    const other = await imported('two');
    await rollOut('2');
    const { id, url } = await device.offered('2');
    const closing = { status: { execution: 'closed', result: { finished: 'failure' } }, confirmation: 'confirmed' };
    for (const resource of ['deploymentBase', 'cancelAction', 'confirmationBase']) {
      expect(await statusOf(other, 'GET', `/${resource}/${id}`)).toBe(404);
      expect(await statusOf(other, 'POST', `/${resource}/${id}/feedback`, closing)).toBe(404);
    }
    expect([await statusOf(other, 'GET', url), await statusOf(other, 'GET', url.replace('/one/', '/two/'))]).toEqual([
      401, 404,
    ]);
    expect((await listed()).action.state).toBe('offered');
  });

  it('is replaced by an import, on every replica, and is stored nowhere', async () => {
    await device.at(alone).links();
    const headers = { 'idempotency-key': hardware };
    await api.ok('POST hawkbit/import', { hardware }, { json: [{ deviceid: 'one', token: 'fresh-secret' }], headers });
    expect(await statusOf(device.at(alone), 'PUT', '/configData', { data: {} })).toBe(401);
    await eventually(async () => expect(await statusOf(device.at(alone))).toBe(401));
    expect(await statusOf(new DdiDevice(alone, hardware, 'one', 'TargetToken fresh-secret'))).toBe(200);
    expect((await listed()).version).toBe('1');
    for (const table of ['pawl_hawkbit.device', 'pawl_log.event', 'pawl_idempotency.command'])
      expect(JSON.stringify((await sql`select * from ${sql.table(table)}`.execute(log.db)).rows)).not.toContain(
        'fresh-secret',
      );
  });

  it("tells which of a tenant's hardwares a device is, until it is blocked or its fleet key retired", async () => {
    const second = await enabled({ tenant: hardware });
    await api.rollOut({ hardware: second, version: '7' }, 100);
    const deviceid = 'ü/1 ?';
    const { key } = await api.ok('POST device/key', { hardware: second, deviceid });
    const keyed = new DdiDevice(api.server, hardware, deviceid, `TargetToken ${key}`);
    await keyed.offered('7');
    expect(await device.offer()).toBeUndefined();
    await command('POST device/block', { hardware: second, deviceid });
    expect(await statusOf(keyed)).toBe(403);
    await command('POST device/unblock', { hardware: second, deviceid });
    await command('POST device/fleet_key/rotate', { overlap_ms: 0 });
    expect(await statusOf(keyed)).toBe(401);
  });

  it('may be a gateway token, once the tenant has one', async () => {
    const { token } = await api.ok('POST hawkbit/gateway_token/set', { tenant: hardware }, { json: {} });
    const newcomer = new DdiDevice(api.server, hardware, 'new', `GatewayToken ${token}`);
    await rollOut('2');
    await newcomer.offered('2');
    await command('POST hawkbit/gateway_token/revoke', { tenant: hardware });
    expect(await statusOf(newcomer)).toBe(401);
  });

  it('ends with a decommissioning, even after an unblock', async () => {
    await rollOut('2');
    await device.offered('2');
    await command('POST device/decommission', { hardware, deviceid: 'one' });
    await command('POST device/unblock', { hardware, deviceid: 'one' });
    expect([await statusOf(device), await statusOf(device.at(alone))]).toEqual([401, 401]);
    expect([await listed(), await api.ok('GET hawkbit/actions', { hardware })]).toEqual([undefined, []]);
    await (await imported('one')).offered('2');
  });
});

describe('bad input', () => {
  const attributes = (length, from = 0) => Object.fromEntries(Array.from({ length }, (_, n) => [`k${from + n}`, 'v']));

  it.each([
    [400, /101 attributes/, { data: attributes(101) }],
    [400, /data.a must have at most 128/, { data: { a: 'x'.repeat(129) } }],
    [400, /without NUL/, { data: { 'a\0': 'x' } }],
    [400, /mode must be one of/, { mode: 'add', data: {} }],
    [400, /not valid JSON/, '{'],
    [413, /131072 bytes/, ' '.repeat(200_000)],
  ])('gets a %i: %s', async (status, detail, body) => {
    expect((await device.send('PUT', '/configData', body)).body).toMatchObject({
      status,
      detail: expect.stringMatching(detail),
    });
  });

  it('is limited over all merges, and 16 attributes become labels', async () => {
    await device.state(attributes(100));
    expect(await statusOf(device, 'PUT', '/configData', { data: attributes(1, 100) })).toBe(400);
    expect(Object.keys((await listed()).labels)).toHaveLength(16);
    await device.state({ a: '1', b: 2 }, 'replace');
    await device.state({ a: '' }, 'remove');
    expect((await listed()).attributes).toEqual({ b: '2' });
  });

  it('imports nothing of a list with an id twice', async () => {
    const rows = ['a', 'b', 'a'].map((deviceid) => ({ deviceid, token: 't' }));
    expect((await api.send('POST hawkbit/import', { hardware }, { json: rows })).body.detail).toMatch('[0] and [2]');
    expect(await listed('b')).toBeUndefined();
  });

  it("can't take a path of Pawl's, another's tenant, or another slot", async () => {
    const codeOf = async (client, query) => (await client.send('POST hawkbit/enable', query)).body.code;
    await api.ok('POST hardware/create', { hardware: 'Healthz' });
    expect(await codeOf(api, { hardware: 'Healthz' })).toBe('tenant-reserved');
    expect(await codeOf(api, { hardware, tenant: 'firmware' })).toBe('bad-parameter');
    expect(await codeOf(api, { hardware, slot: 'appfs' })).toBe('hawkbit-slot-fixed');
    const admin = await api.as('eve', { role: 'admin', hardware: 'Healthz' });
    expect(await codeOf(admin, { hardware: 'Healthz', tenant: hardware })).toBe('forbidden');
  });

  it('has no say in links', async () => {
    const headers = { authorization: device.authorization, host: 'other.example' };
    const answer = await json(await new Promise((resolve) => get(device.root, { headers }, resolve)));
    expect(answer._links.configData.href).toBe(`${device.root}/configData`);
  });
});

it('is listed and disabled from the command line', async () => {
  const pawl = async (...words) => {
    const program = new Program([...PAWL, 'hawkbit', ...words], {
      PAWL_URL: api.server.storageUrl,
      PAWL_TOKEN: api.token,
    });
    await program.exited;
    return JSON.parse(program.stdout);
  };
  expect(await pawl('list')).toContainEqual(expect.objectContaining({ hardware, tenant: hardware, slot: 'rootfs' }));
  await pawl('disable', '--hardware', hardware);
  await eventually(async () => expect(await statusOf(device)).toBe(401));
  await pawl('enable', '--hardware', hardware);
  await eventually(async () => expect(await statusOf(device)).toBe(200));
});

describe('in an outage', () => {
  it('of NATS it offers nothing once it is stale, and loses no failure', async () => {
    const wary = await sandbox.serve(['hawkbit'], { ...env, PAWL_EDGE_MAX_STALENESS: '2' });
    const other = (await imported('two')).at(wary);
    const rollout = await rollOut('2');
    const { id } = await device.offered('2');
    const held = await other.offered('2');
    await nats.stop();
    await device.say(id, 'closed', 'failure');
    expect(await metric(api.server, 'pawl_hawkbit_reports_waiting')).toBeGreaterThan(0);
    await eventually(async () => expect(Object.keys(await other.links())).toEqual(['configData']));
    expect(await statusOf(other, 'GET', `/deploymentBase/${held.id}`)).toBe(503);
    await nats.start();
    await funnelShows(rollout, { failed: 1 });
    expect((await other.offered('2')).id).toBe(held.id);
    await wary.program.stop();
  });

  it('of Postgres it answers a poll with nothing to do, and asks for feedback again', async () => {
    await device.links();
    await postgres.stop();
    expect([await statusOf(device), await statusOf(device, 'PUT', '/configData', { data: {} })]).toEqual([200, 503]);
    await postgres.start();
    await eventually(() => device.state({}));
  });
});
