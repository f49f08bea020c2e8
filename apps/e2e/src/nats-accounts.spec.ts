import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connectBus, LOG_STREAM, TELEMETRY_STREAM } from '@pawl/jetstream';
import { Client, describeWith, eventually, Program, READY, REPOSITORY, Sandbox } from '@pawl/test-servers';
import { NatsOperator } from '@pawl/test-servers/nats-operator';
import { account, ACCOUNTS_FILE, NatsServer } from '@pawl/test-servers/nats-server';
import { answers, openLog, runCli } from './pawl.fixture.ts';

const hardware = 'board';
const READER = { apiPrefix: 'PAWL.API', checkAPI: false };

describeWith(['postgres', 'nats'], 'NATS with accounts', () => {
  const sandbox = new Sandbox();
  let postgres;
  beforeAll(async () => (postgres = await sandbox.postgres()));
  afterAll(() => sandbox.close());

  const startNats = (name, config) => sandbox.adopt(new NatsServer(sandbox.path(name))).start(config);
  async function connect(url) {
    const bus = await connectBus(url);
    sandbox.adopt({ stop: () => bus.close() });
    return bus;
  }

  describe('as advised', () => {
    let nats, server, api, log, admin, manager, reader;

    beforeAll(async () => {
      // The operator has a user of their own, to look at the streams and to meddle with them.
      const withAdmin = readFileSync(ACCOUNTS_FILE, 'utf8').replace('users: [', '$&{ user: admin, password: secret },');
      writeFileSync(sandbox.path('accounts.conf'), withAdmin);
      nats = await startNats('advised', 'include ../accounts.conf');
      server = await sandbox.serve([], { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url('pawl') });
      [api, log] = [new Client(server), await openLog(sandbox, postgres.url)];
      [admin, reader] = await Promise.all(['admin', 'reader'].map((user) => connect(nats.url(user))));
      manager = await jetstreamManager(admin);
      await api.ok('POST hardware/create', { hardware });
      await manager.consumers.add(LOG_STREAM, { durable_name: 'reader', ack_policy: 'explicit' });
    });

    const caughtUp = () =>
      eventually(async () => {
        const { position } = await log.head();
        expect((await manager.streams.info(LOG_STREAM)).state).toMatchObject({
          messages: position,
          last_seq: position,
        });
        return position;
      });

    it('lets every service work', async () => {
      const { id: rollout_id } = await api.rollOut({ hardware, version: '1' }, 0);
      await api.ok('POST rollout/plan', { rollout_id, steps: '100' });
      await answers(api, [hardware, 'd'], '1');
      await eventually(async () =>
        expect(await api.ok('GET fleet/rollout', { rollout_id })).toMatchObject({ offered: 1 }),
      );
      await api.ok('POST log/rebuild', { projection: 'catalog' });
      const { token } = await api.ok('POST enrolment/create', { hardware, name: 'factory' });
      const claim = { method: 'POST', body: JSON.stringify({ token, claim: '0'.repeat(32) }) };
      const url = `${server.updaterUrl}/firmware/1.x/enrol?hardware=${hardware}&deviceid=new`;
      await eventually(async () => expect((await fetch(url, claim)).status).toBe(200));
      expect(server.program.output).not.toMatch(/Failing|Violation/);
    });

    it('lets the example read the log', async () => {
      const [script, journal] = [join(REPOSITORY, 'docs/examples/consumer.js'), sandbox.path('journal')];
      const example = sandbox.adopt(new Program([process.execPath, script, nats.url('reader'), journal, 'PAWL.API']));
      const last = await caughtUp();
      await eventually(() => expect(readFileSync(journal, 'utf8')).toContain(`:${last},`));
      await example.stop();
      expect(example.output).toBe('');
    });

    it('lets a reader pull from the consumer that was made for it, and acknowledge', async () => {
      const consumer = await (await jetstreamManager(reader, READER)).jetstream().consumers.get(LOG_STREAM, 'reader');
      const messages = await Array.fromAsync(await consumer.fetch({ max_messages: 3 }));
      for (const message of messages) await message.ackAck();
      expect((await consumer.info()).ack_floor.stream_seq).toBe(3);
    });

    it.each([
      ['pawl.log.halt.released', {}],
      ['pawl.telemetry.devices.reported', {}],
      ['pawl.internal.head', {}],
      ['$JS.API.STREAM.DELETE.PAWL_LOG'],
      ['PAWL.API.STREAM.DELETE.PAWL_LOG'],
      ['PAWL.API.STREAM.PURGE.PAWL_TELEMETRY'],
      ['PAWL.API.STREAM.MSG.DELETE.PAWL_LOG', { seq: 1 }],
      ['PAWL.API.STREAM.UPDATE.PAWL_LOG', { name: LOG_STREAM, subjects: ['pawl.log.>', 'mine'] }],
      ['PAWL.API.STREAM.CREATE.MINE', { name: 'MINE', republish: { src: '>', dest: 'pawl.log.mine' } }],
      ['PAWL.API.CONSUMER.DELETE.PAWL_TELEMETRY.fleet'],
      ['PAWL.API.CONSUMER.MSG.NEXT.PAWL_TELEMETRY.fleet'],
      ['$JS.ACK.PAWL_TELEMETRY.fleet.1.1.1.1.0'],
      ...['CREATE.PAWL_LOG', 'CREATE.PAWL_LOG.reader', 'DURABLE.CREATE.PAWL_LOG.reader'].map((verb) => [
        `PAWL.API.CONSUMER.${verb}`,
        { stream_name: LOG_STREAM, config: { deliver_subject: 'pawl.internal.head', deliver_group: 'pawl' } },
      ]),
    ])('refuses a reader %s', async (subject, body = undefined) => {
      await expect(reader.request(subject, JSON.stringify(body))).rejects.toThrow(
        /Permissions Violation|no responders/,
      );
    });

    it("lets a reader neither hear Pawl's questions nor send it a reply", async () => {
      const hears = await reader.subscribe('pawl.internal.>', { callback: () => {} }).closed;
      expect(hears.message).toMatch(/Permissions Violation/);

      const targets = ['pawl.log.mine', 'pawl.telemetry.mine', 'pawl.internal.mine', '$JS.API.STREAM.PURGE.MINE'];
      const arrived = [];
      for (const target of targets) admin.subscribe(target, { callback: () => arrived.push(target) });
      await admin.flush();
      const requests = [
        ['PAWL.API.STREAM.INFO.PAWL_LOG', ''],
        ['PAWL.API.STREAM.MSG.GET.PAWL_LOG', '{"seq":1}'],
        ['PAWL.API.CONSUMER.MSG.NEXT.PAWL_LOG.reader', '{"no_wait":true,"batch":1}'],
        ['$JS.ACK.PAWL_LOG.reader.1.1.1.1.0', '+ACK'],
      ];
      for (const [subject, body] of requests) {
        for (const reply of targets) reader.publish(subject, body, { reply });
        // An answer to the same request shows that those before it were served.
        await reader.request(subject, body, { noMux: true, timeout: 60_000 });
      }
      await caughtUp();
      expect(arrived).toEqual([]);
      expect(await manager.streams.getMessage(TELEMETRY_STREAM, { last_by_subj: targets[1] })).toBeNull();

      // From within Pawl's account, the same trick works.
      admin.publish('$JS.API.STREAM.INFO.PAWL_LOG', '', { reply: targets[2] });
      await eventually(() => expect(arrived).toEqual([targets[2]]));
    });

    it('lets Pawl mend its stream, recover and abandon', async () => {
      await manager.streams.purge(LOG_STREAM);
      await caughtUp();
      await eventually(() => manager.consumers.info(LOG_STREAM, 'reader'));
      await server.program.stop();
      expect(await runCli(server.env, 'log recover')).toMatchObject({ code: 0 });
      expect(await runCli(server.env, 'log abandon', sandbox.path('lost.jsonl'))).toMatchObject({ code: 0 });
      expect(await manager.consumers.info(LOG_STREAM, 'reader')).toMatchObject({ name: 'reader' });
      const refusals = nats.log.split('\n').filter((line) => /Violation/.test(line));
      expect(refusals.filter((line) => !/user:reader|User "reader"/.test(line))).toEqual([]);
    });
  });

  describe('that are too narrow', () => {
    let nats;
    beforeAll(async () => {
      const accounts = {
        deaf: account('deaf', {}, { subscribe: { deny: ['pawl.internal.>'] } }),
        mute: account('mute', {}, { publish: { deny: ['$JS.API.CONSUMER.MSG.NEXT.>'] } }),
        single: account('single', { max_streams: 1 }),
        tiny: account('tiny', { max_file: 2 ** 26 }),
        plain: { ...account('plain'), jetstream: undefined },
      };
      nats = await startNats('narrow', { accounts });
    });
    const launch = async (user, service, more) =>
      (await sandbox.launch([service], { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url(user), ...more }))
        .program;

    it.each([
      ['deaf', /may not subscribe to pawl\.internal\.head/],
      ['mute', /may not publish to \$JS\.API\.CONSUMER\.MSG\.NEXT\.PAWL_LOG/],
    ])('names the permission that "%s" lacks', async (user, line) => {
      const program = await launch(user, 'catalog');
      await eventually(() => expect(program.output).toMatch(line));
      await program.stop();
    });

    it.each([
      ['single', {}, /PAWL_TELEMETRY.*max_streams/],
      ['tiny', { PAWL_NATS_TELEMETRY_MIB: '100' }, /PAWL_TELEMETRY.* 100 MiB.*PAWL_NATS_TELEMETRY_MIB/],
      ['plain', {}, /account has JetStream off/],
    ])('does not start under "%s", and names the limit', async (user, settings, line) => {
      const program = await launch(user, 'access', settings);
      await expect(program.waitFor(READY)).rejects.toThrow(line);
    });
  });

  it('starts with a credentials file on a server in operator mode', async () => {
    const operator = new NatsOperator();
    const { port } = await startNats('operator', operator.serverConfig({ disk_storage: -1, streams: 2, consumer: -1 }));
    writeFileSync(sandbox.path('pawl.creds'), operator.creds());
    const { program } = await sandbox.serve([], {
      PAWL_DATABASE_URL: postgres.url,
      PAWL_NATS_URL: `nats://127.0.0.1:${port}`,
      PAWL_NATS_CREDS: sandbox.path('pawl.creds'),
    });
    expect(program.output).not.toMatch(/Failing/);
  });
});
