import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { describeWith, eventually, HOSTS, imageOf, RaucBoard, Signer, uBoot } from '@pawl/test-servers';
import { funnelShows, rollOutBundle } from './agent.fixture.ts';
import { runCli, usePawl } from './pawl.fixture.ts';

for (const { host, agent, needs } of HOSTS) {
  describeWith(['postgres', 'nats', 'rauc', 'root', ...needs], `what the agent on ${host} says of itself`, () => {
    const pawl = usePawl();
    let signer, board;

    beforeAll(async () => (signer = await new Signer(pawl.sandbox.path('signer')).create()));
    beforeEach(async () => {
      board = await new RaucBoard(pawl.sandbox.path(pawl.hardware), ['rootfs'], agent).start(uBoot, signer.certificate);
    });
    afterEach(() => board.stop());

    const device = () => ({ hardware: pawl.hardware, deviceid: 'kök-1' });
    async function configure(more) {
      const { key } = await pawl.api.ok('POST device/key', device());
      board.configure({ server: pawl.server.updaterUrl, hardware: pawl.hardware, key }, more);
      return key;
    }
    const cycleSays = (words) => eventually(async () => expect(await board.cycle()).toMatch(words));

    it('enrols once, keeps its key to itself, and after a wipe needs a reset', async () => {
      const key = await configure('enrolment_file = "token"');
      rmSync(board.path('key'));
      writeFileSync(board.path('token'), 'wrong');
      expect(await board.cycle()).toMatch(/not enrolled yet. The server answered 401/);
      expect((await board.status()).problem.detail).toMatch(/401/);

      const { json } = await runCli(pawl.server.env, `enrolment create --hardware ${pawl.hardware} --name line`);
      writeFileSync(board.path('token'), JSON.stringify(json, null, 2));
      await cycleSays(/Enrolled as/);
      const files = readdirSync(board.path('state')).map((name) => board.path(`state/${name}`));
      const holders = files.filter((file) => readFileSync(file, 'utf8').includes(key));
      expect(holders.map((file) => statSync(file).mode & 0o777)).toEqual([0o600, 0o600]);

      rmSync(board.path('token'));
      expect(await board.cycle()).toBe('idle\n');

      rmSync(board.path('state'), { recursive: true });
      writeFileSync(board.path('token'), json.token);
      expect(await board.cycle()).toMatch(/answered 409/);
      await pawl.api.ok('POST device/reset', device());
      await cycleSays(/Enrolled as/);
    });

    it('states its labels and health, and keeps the output of a failed trial', async () => {
      await configure(`labels_command = "cat ${board.path('labels')}"\n[labels]\nregion = "eu"`);
      writeFileSync(board.path('labels'), 'rev=c\n');
      expect(await board.cycle()).toBe('idle\n');
      expect(await board.status()).toMatchObject({ labels: { region: 'eu', rev: 'c' }, healthy: true });

      writeFileSync(board.path('labels'), 'garbage\n');
      const bundle = await signer.bundle('2', { rootfs: imageOf({ version: '2', healthy: false }) });
      const id = await rollOutBundle(pawl, bundle, { version: '2' });
      for (let cycles = 0; cycles < 3; cycles++) await board.cycle();
      await funnelShows(pawl, id, { failed: 1 });
      expect(await board.status()).toMatchObject({
        labels: { rev: 'c' },
        last_update: { failure: { reason: 'UNHEALTHY', output: expect.stringMatching(/^cat: .*No such file/) } },
        warnings: [expect.stringMatching(/"garbage" is not KEY=VALUE/)],
      });
    });

    it('leaves no mark of a crash when it is told to stop', async () => {
      await configure();
      const daemon = pawl.sandbox.adopt(board.agent(['run']));
      await eventually(() => expect(existsSync(board.path('state/running'))).toBe(true));
      await daemon.stop();
      expect([await daemon.exited, existsSync(board.path('state/running'))]).toEqual([0, false]);
    });
  });
}
