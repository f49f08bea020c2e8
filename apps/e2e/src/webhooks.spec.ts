import { randomBytes } from 'node:crypto';
import { Client, describeWith, request, Sandbox, testPort } from '@pawl/test-servers';
import { PgBouncer } from '@pawl/test-servers/pgbouncer';
import { Webhook } from 'standardwebhooks';
import { startReceiver } from '../../webhooks/src/receiver.fixture.ts';
import { answers, openLog, runCli, usePawl } from './pawl.fixture.ts';

const ALLOW = { PAWL_WEBHOOK_ALLOW: '127.0.0.1' };

describeWith(['postgres', 'nats'], 'a webhook', () => {
  const settings = { ...ALLOW, PAWL_STORAGE_URL: 'https://pawl.example.com' };
  beforeAll(async () => void (settings.PAWL_METRICS_PORT = String(await testPort())));
  const pawl = usePawl(settings);
  const cli = (line) => runCli({ PAWL_URL: pawl.server.storageUrl, PAWL_TOKEN: pawl.api.token }, line);

  it("tells a chat channel of the guard's pause", async () => {
    const { api, hardware } = pawl;
    const receiver = await startReceiver(pawl.sandbox);
    const { json: added } = await cli(`webhook add --url ${receiver.url} --format slack --types rollout.paused`);
    const { id: rollout_id } = await api.rollOut({ hardware, version: '1' }, 100);
    await api.ok('POST rollout/plan', { rollout_id });
    await answers(api, [hardware, 'a'], '1');
    const failure = { reason: 'BOOT_FAILED', detail: '' };
    const reports = [{ seq: 1, slot: 'rootfs', version: '1', state: 'FAILED', failure }];
    for (const deviceid of ['a', 'b']) await api.report(hardware, deviceid, { instance: 'a', reports });

    const [{ body, headers }] = await receiver.got(1);
    expect(new Webhook(added.secret).verify(body, headers).text).toMatch(
      `The guard paused rollout ${rollout_id} (rootfs 1 for ${hardware} on stable) at 100%: 2 of 2 devices failed`,
    );
    expect(body).toContain(`<https://pawl.example.com/rollouts/${rollout_id}|`);
    expect(await cli(`webhook test --id ${added.id}`)).toMatchObject({ code: 0, json: { delivered: true } });
    expect(await cli(`webhook remove ${added.id}`)).toMatchObject({ code: 0 });
    expect((await cli('webhook list')).json).toEqual([]);
  });

  it('shows in the list, the metrics and the logs when it fails, but its URL does not', async () => {
    const receiver = await startReceiver(pawl.sandbox);
    receiver.answer = (response) => response.writeHead(500).end();
    const { json: added } = await cli(`webhook add --url ${receiver.url}`);
    await pawl.api.ok('POST rollout/halt', { hardware: pawl.hardware });

    await pawl.server.program.waitFor(new RegExp(`Webhook ${added.id} is failing.*answered 500`));
    expect(await cli(`webhook test ${added.id}`)).toMatchObject({ code: 1, json: { status: 500 } });
    expect((await cli('webhook list')).json).toMatchObject([{ status: 'failing', backlog: 1 }]);
    const metrics = String((await request(`http://127.0.0.1:${settings.PAWL_METRICS_PORT}/metrics`)).bytes);
    expect(metrics).toMatch(/^pawl_webhook_backlog_events 1$/m);
    expect(metrics).toMatch(/^pawl_webhooks_failing 1$/m);
    expect(metrics).toMatch(/^pawl_webhook_attempts_total{outcome="failed"} [1-9]/m);
    for (const hidden of ['hush', added.secret]) expect(pawl.server.program.output).not.toContain(hidden);
  });
});

describeWith(['postgres', 'nats', 'pgbouncer'], 'replicas of the webhooks service, behind PgBouncer', () => {
  const sandbox = new Sandbox();
  let env, log, receiver, replicas;
  beforeEach(async () => {
    const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
    const pooler = await sandbox.adopt(new PgBouncer(sandbox.path('pgbouncer'), postgres.url)).start();
    env = {
      ...ALLOW,
      PAWL_DATABASE_URL: pooler.url,
      PAWL_NATS_URL: nats.url,
      PAWL_ADMIN_TOKEN: randomBytes(16).toString('hex'),
      PAWL_FLEET_KEY: randomBytes(16).toString('hex'),
    };
    replicas = [await start(), await start()];
    [log, receiver] = [await openLog(sandbox, postgres.url), await startReceiver(sandbox)];
    await new Client(replicas[0]).ok('POST webhook/add', {}, { json: { url: receiver.url } });
  });
  afterEach(() => sandbox.close());

  const start = () => sandbox.serve(['webhooks'], env);
  const append = (...names) =>
    log.execute('ada', () => names.map((branch) => ({ type: 'branch.created', data: { branch } })));
  const branches = () => receiver.requests.map(({ json }) => json.data.branch);

  it('deliver each event once and in order, though both look for work', async () => {
    // Slow enough that the other replica looks several times.
    receiver.answer = (response) => setTimeout(() => response.end(), 100);
    const names = Array.from({ length: 40 }, (_, n) => `b${n}`);
    for (const name of names) await append(name);

    await receiver.got(names.length);
    expect(branches()).toEqual(names);
  });

  it.each(['SIGKILL', 'SIGTERM'])('go on with the unanswered event after a %s', async (signal) => {
    receiver.answer = (response) => receiver.requests.length !== 2 && response.end();
    await append('a', 'b', 'c');
    await receiver.got(2);
    await Promise.all(replicas.map(({ program }) => program.stop(signal)));
    await append('d');
    await start();

    const [, cutOff, repeated] = await receiver.got(5);
    expect(branches()).toEqual(['a', 'b', 'b', 'c', 'd']);
    expect(repeated.headers['webhook-id']).toBe(cutOff.headers['webhook-id']);
  });
});
