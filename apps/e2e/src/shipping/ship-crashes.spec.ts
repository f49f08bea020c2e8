import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { Client, describeWith, PAWL, Program, Sandbox } from '@pawl/test-servers';

/** The commands of a signed release of two slots, in order. */
const STEPS = [
  'start',
  'add_part',
  'finish',
  'attach_manifest',
  'start',
  'add_part',
  'finish',
  'attach_manifest',
  'ship',
];

describeWith(['postgres', 'nats'], 'ship, killed together with the server', () => {
  const sandbox = new Sandbox();
  let server, proxyUrl;
  /** Called with each command that the server has answered. The answer is dropped if it gives a promise. */
  let onAnswer = () => undefined;

  beforeAll(async () => {
    const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
    server = await sandbox.serve([], { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url });
    await new Program([...PAWL, 'suit', 'keygen'], {}, { cwd: sandbox.path() }).exited;
    for (const name of ['root', 'app']) writeFileSync(sandbox.path(name), name);

    const proxy = createServer((incoming, outgoing) => {
      const { method, url, headers } = incoming;
      const onward = request(server.storageUrl + url, { method, headers, agent: false }, (answer) => {
        const isCommand = method !== 'GET' && !url.includes('dry_run');
        if (isCommand && onAnswer(/(\w+)\?/.exec(url)[1])) answer.resume();
        else answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
      });
      incoming.pipe(onward).on('error', () => outgoing.destroy());
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    proxyUrl = `http://127.0.0.1:${proxy.address().port}`;
    sandbox.adopt({ stop: async () => proxy.close().closeAllConnections() });
  });
  afterAll(() => sandbox.close());

  it.each(STEPS.map((step, index) => [index + 1, step]))(
    'does nothing twice after step %i, %s',
    async (number, step) => {
      const [hardware, api] = [`board-${number}`, new Client(server)];
      await api.ok('POST hardware/create', { hardware });
      const line = `ship --hardware ${hardware} --branch stable --version 1 --start 2999-01-01T00:00Z --sign-key owner.pem --vendor example.com root appfs=app`;
      const ship = () =>
        new Program(
          [...PAWL, ...line.split(' ')],
          { PAWL_URL: proxyUrl, PAWL_TOKEN: api.token },
          { cwd: sandbox.path() },
        );

      const [answered, cli] = [[], ship()];
      onAnswer = (name) =>
        answered.push(name) === number && Promise.all([cli.stop('SIGKILL'), server.program.stop('SIGKILL')]);
      expect([await cli.exited, answered.at(-1)]).toEqual([null, step]);
      await server.program.exited;
      server = await sandbox.serve([], server.env);
      onAnswer = () => undefined;
      const again = ship();

      expect([await again.exited, again.stderr]).toEqual([0, expect.any(String)]);
      const events = Object.groupBy(await api.ok('GET log/list', { hardware }), ({ type }) => type);
      for (const type of [
        'upload.started',
        'firmware.registered',
        'firmware.manifest_attached',
        'rollout.created',
        'plan.set',
      ]) {
        expect([type, events[type].map(({ data }) => data.slot)]).toEqual([type, ['rootfs', 'appfs']]);
      }
      expect(JSON.parse(again.stdout).rollout_ids).toEqual(
        events['rollout.created'].map(({ data }) => data.rollout_id),
      );
    },
  );
});
