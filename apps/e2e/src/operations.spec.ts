import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Client, describeWith, eventually, md5, REPOSITORY, request, Sandbox, testPort } from '@pawl/test-servers';
import { answers, rawRequest, runCli } from './pawl.fixture.ts';

const ALERTS = join(REPOSITORY, 'infra/helm/pawl/files/alerts.yaml');
const MAX_CONNECTIONS = 50;

const statusesIn = (answer) => [...answer.matchAll(/HTTP\/1\.1 (\d+)/g)].map(([, status]) => Number(status));

async function open(url) {
  const socket = connect({ host: '127.0.0.1', port: Number(new URL(url).port), noDelay: true });
  await once(socket, 'connect');
  return socket;
}

describeWith(['postgres', 'nats', 'shell'], 'a Pawl in production', () => {
  const sandbox = new Sandbox();
  let nats, settings, server, api, poll;

  beforeAll(async () => {
    nats = await sandbox.nats();
    settings = {
      PAWL_DATA_DIR: sandbox.path('data'),
      PAWL_DATABASE_URL: (await sandbox.postgres()).url,
      PAWL_NATS_URL: nats.url,
      PAWL_METRICS_PORT: String(await testPort()),
      PAWL_EDGE_MAX_CONNECTIONS: String(MAX_CONNECTIONS),
      PAWL_DRAIN_DELAY: '3',
      PAWL_DRAIN_TIMEOUT: '60',
    };
  });
  afterAll(() => sandbox.close());

  const scrape = async () => String((await request(`http://127.0.0.1:${settings.PAWL_METRICS_PORT}/metrics`)).bytes);
  const metrics = async () =>
    Object.fromEntries([...(await scrape()).matchAll(/^(pawl_\S+) (\S+)$/gm)].map(([, name, value]) => [name, +value]));

  it('migrates an empty database from several processes at once', async () => {
    const migrations = Promise.all([runCli(settings, 'migrate'), runCli(settings, 'migrate')]);
    server = await sandbox.serve([], settings);
    expect(await migrations).toMatchObject([{ code: 0 }, { code: 0 }]);

    api = new Client(server);
    await api.ok('POST hardware/create', { hardware: 'board' });
    await api.rollOut({ hardware: 'board', version: '1' }, 100);
    await answers(api, ['board', 'd'], '1');
    const headers = Object.entries(await api.signedHeaders('board', 'd')).map((header) => `${header.join(': ')}\r\n`);
    poll = (more = '') =>
      'GET /firmware/1.x/target_state?hardware=board&deviceid=d&slots=rootfs HTTP/1.1\r\n' +
      `Host: edge\r\n${headers.join('')}${more}\r\n`;
  });

  it("runs with a server's V8 flags, in the process that was started", () => {
    expect(execFileSync('ps', ['-ww', '-o', 'args=', '-p', server.program.pid], { encoding: 'utf8' })).toContain(
      '--max-semi-space-size=',
    );
  });

  it('counts polls by outcome, and shows every copy of the log level with it', async () => {
    const before = await metrics();
    await api.poll('board', 'd');
    await api.poll('board', 'd', 'appfs');
    await request(`${server.updaterUrl}/firmware/1.x/target_state?hardware=board&deviceid=d&slots=rootfs`);
    const after = await metrics();
    const added = (outcome) =>
      [after, before].map((all) => all[`pawl_polls_total{outcome="${outcome}"}`]).reduce((a, b) => a - b);
    expect(['offer', 'no_target', 'unauthorized', 'hold'].map(added)).toEqual([1, 1, 1, 0]);

    const { position } = await api.ok('GET log/head');
    await eventually(async () =>
      expect(await metrics()).toMatchObject({
        pawl_log_position: position,
        pawl_edge_position: position,
        pawl_relay_backlog_events: 0,
        'pawl_projection_lag_events{projection="catalog"}': 0,
        pawl_telemetry_backlog_messages: 0,
      }),
    );
  });

  it('has the metrics that the docs and the alerts name', async () => {
    const names = (content) => new Set(content.match(/\bpawl_[a-z_]+/g));
    const served = names((await scrape()).match(/^# TYPE .*/gm).join());
    const pages = ['docs/guides/operations.md', 'docs/reference/hawkbit-api.md'];
    const tables = pages.flatMap((page) => readFileSync(join(REPOSITORY, page), 'utf8').match(/^\|.*/gm));
    expect(names(tables.join())).toEqual(served);
    expect(names(readFileSync(ALERTS, 'utf8')).difference(served)).toEqual(new Set());
  });

  it("logs a request as JSON under its id, or under the caller's", async () => {
    const idOf = async (headers) => (await api.send('GET hardware/list', {}, { headers })).headers.get('x-request-id');
    expect(await idOf({ 'x-request-id': 'mine-1' })).toBe('mine-1');
    const made = await idOf({ 'x-request-id': '"quoted" <b>' });
    expect(made).toMatch(/^[\da-f-]{36}$/);
    await server.program.waitFor(new RegExp(made));
    const line = server.program.stdout.split('\n').find((one) => one.includes('mine-1'));
    expect(JSON.parse(line)).toMatchObject({
      request_id: 'mine-1',
      route: '/v2/hardware/list',
      status: 200,
      user: 'admin',
    });
  });

  it('answers a poll the same in one packet, in two, and before and after other requests', async () => {
    const last = poll('Connection: close\r\n');
    const whole = await rawRequest(server.updaterUrl, last);
    expect(whole.body.slots).toMatchObject([{ version: '1' }]);
    const split = await rawRequest(server.updaterUrl, last.slice(0, 30), last.slice(30));
    expect(split.body.slots).toMatchObject([{ ...whole.body.slots[0], url: expect.any(String) }]);

    const socket = await open(server.updaterUrl);
    for (const packet of [poll(), poll(), 'GET /healthz HTTP/1.1\r\nHost: edge\r\n\r\n', poll()]) {
      socket.write(packet);
      expect(statusesIn(String((await once(socket, 'data'))[0]))).toEqual([200]);
    }
    socket.destroy();
  });

  it('answers a client that closes its side as soon as it has asked', async () => {
    const socket = await open(server.updaterUrl);
    expect(statusesIn(await text(socket.end(poll())))).toEqual([200]);
  });

  it('sheds a crowd with 503 and Retry-After, and then answers as before', async () => {
    const sockets = await Promise.all(Array.from({ length: 20 }, () => open(server.updaterUrl)));
    const report = 'POST /firmware/1.x/report HTTP/1.1\r\nHost: edge\r\nContent-Length: 0\r\n\r\n';
    await eventually(async () => expect((await metrics()).pawl_edge_connections).toBeGreaterThanOrEqual(20));
    // While it is frozen, the whole crowd gathers in the kernel.
    server.program.signal('SIGSTOP');
    const crowd = `${report}${poll()}`.repeat(40) + poll('Connection: close\r\n');
    await Promise.all(sockets.map((socket) => new Promise((sent) => socket.write(crowd, sent))));
    server.program.signal('SIGCONT');

    const all = (await Promise.all(sockets.map((socket) => text(socket)))).join();
    expect([statusesIn(all).length, new Set(statusesIn(all))]).toEqual([20 * 81, new Set([200, 400, 503])]);
    expect(all).toMatch(/retry-after: 30\r\n.*?"code":"overloaded"/s);
    expect((await metrics())['pawl_polls_total{outcome="shed"}']).toBeGreaterThan(0);
    expect((await api.poll('board', 'd')).status).toBe(200);
  });

  it('answers a device while slow clients hold every connection, and refuses oversized headers', async () => {
    const slow = [];
    while (slow.length < 3 * MAX_CONNECTIONS) {
      slow.push((await open(server.updaterUrl)).on('error', () => undefined));
      slow.at(-1).resume().write(poll().slice(0, 40));
    }
    expect((await rawRequest(server.updaterUrl, poll('Connection: close\r\n'))).status).toBe(200);
    expect((await rawRequest(server.updaterUrl, poll(`Cookie: ${'c'.repeat(20_000)}\r\n`))).status).toBe(400);
    await eventually(() => expect(slow.filter(({ closed }) => !closed).length).toBeLessThanOrEqual(MAX_CONNECTIONS));
    for (const socket of slow) socket.destroy();
  });

  it('shows staleness and an unreadable backlog while NATS is away', async () => {
    await nats.stop();
    await eventually(async () => {
      const now = await metrics();
      expect([now.pawl_edge_staleness_seconds > 2, now.pawl_relay_backlog_events]).toEqual([true, NaN]);
    });
    await nats.start();
    await eventually(async () => expect((await metrics()).pawl_relay_backlog_events).toBe(0));
  });

  it('on SIGTERM turns unready, closes both ports, and lets requests in flight finish', async () => {
    const { id } = await api.ok('PUT firmware/upload/start', { hardware: 'board', slot: 'rootfs', version: '2' });
    const [upload, device] = [await open(server.storageUrl), await open(server.updaterUrl)];
    upload.write(
      `PUT /v2/firmware/upload/add_part?id=${id}&part=1 HTTP/1.1\r\nHost: api\r\nAuthorization: Bearer ${api.token}\r\n` +
        `Content-MD5: ${md5('ab')}\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n`,
    );
    await once(upload, 'data');
    const hungUp = once(device.resume(), 'close');
    const report = await open(server.updaterUrl);
    report.write(
      'POST /firmware/1.x/report?hardware=board&deviceid=d HTTP/1.1\r\n' +
        'Host: edge\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n',
    );
    await once(report, 'data');

    server.program.signal('SIGTERM');
    await eventually(async () => expect((await request(`${server.updaterUrl}/readyz`)).status).toBe(503));
    await hungUp;
    await eventually(() => expect(request(`${server.storageUrl}/healthz`)).rejects.toThrow());
    upload.write('ab');
    expect(statusesIn(await text(upload))).toEqual([200]);
    report.write('{}');
    expect(statusesIn(await text(report))).toEqual([401]);
    expect(await server.program.exited).toBe(0);
  });
});
