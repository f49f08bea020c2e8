import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, eventually, PAWL, Program, REPOSITORY, request } from '@pawl/test-servers';
import { answers, expectProblem, storedFiles } from '../pawl.fixture.ts';
import { useShipping } from './shipping.fixture.ts';

const SLOTS = 'rootfs,appfs';
const sample = (name) => readFileSync(join(REPOSITORY, `libs/shared/rauc-bundle/src/samples/${name}.bin`));

describeWith(['postgres', 'nats'], 'shipping', () => {
  const pawl = useShipping();
  const device = (deviceid = 'd') => [pawl.hardware, deviceid, SLOTS];
  const failed = (message) => ({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  const verdict = (deviceid, slot, state) =>
    pawl.api.report(pawl.hardware, deviceid, {
      instance: 'a',
      reports: [{ seq: slot.length, slot, version: '1', state }],
    });
  const known = (count) =>
    eventually(async () =>
      expect(await pawl.api.ok('GET fleet/count', { hardware: pawl.hardware })).toMatchObject({ devices: count }),
    );
  const waiting = (flags) =>
    pawl.sandbox.adopt(new Program([...PAWL, ...pawl.shipLine(`${flags} --wait`).split(' ')], pawl.server.env));

  it('takes two slots to a device, does nothing when repeated, and promotes them', async () => {
    const first = await pawl.ship('--branch testing --version 1 --percent 100');
    const types = await pawl.types();
    const again = await pawl.ship('--branch testing --version 1 --percent 100');

    expect(first).toMatchObject({
      code: 0,
      json: { rollout_ids: [expect.any(Number), expect.any(Number)], state: 'active' },
    });
    expect(again).toMatchObject({ code: 0, json: first.json });
    expect(await pawl.types()).toEqual(types);

    const promoted = await pawl.cli(
      `rollout promote --rollout-id ${first.json.rollout_ids[1]} --to stable --steps 100 --wait`,
    );
    expect(promoted).toMatchObject({
      code: 0,
      json: { rollout_ids: first.json.rollout_ids.map((id) => id + 2), state: 'done' },
    });
    await answers(pawl.api, device(), '1,1');
  });

  it('counts devices in a dry run, and changes nothing', async () => {
    for (const deviceid of ['a', 'b', 'c', 'd']) await pawl.api.poll(...device(deviceid));
    await known(4);

    const { code, json } = await pawl.ship('--branch stable --version 1 --steps 50,100 --dry-run');

    expect({ code, json }).toMatchObject({
      code: 0,
      json: { rollout_ids: [], state: 'dry-run', reach: { known_devices: 4, devices: 4 } },
    });
    expect(json.detail).toMatch(/root \(1 kB\) and .* would be uploaded.* as a set.* about 2 at 50%, 4 at 100%/);
    expect(await pawl.types()).toEqual([]);
  });

  it('refuses bad input before any upload, and names the cause', async () => {
    await pawl.api.upload({ hardware: pawl.hardware, slot: 'appfs', version: 'taken' });
    await pawl.api.rollOut({ hardware: pawl.hardware, slot: 'appfs', version: 'running' }, 10, { branch: 'testing' });
    const before = await pawl.types();
    const cases = [
      ['--version 1', /--branch/],
      ['--branch stable', /Give --version: .*root is not a RAUC bundle/],
      ['--branch stabel --version 1', /no branch stabel/],
      ['--branch stable --version 1 --percent 10 --soak 1h', /--percent.*--soak/],
      ['--branch stable --version 1 --steps 50,10', /rising/],
      ['--branch stable --version taken', /appfs taken already, with other bytes/],
      ['--branch testing --version 1 --percent 5', /still an experiment/],
      [`--branch stable --version 1 ${pawl.image('other')}`, /both for the slot rootfs/],
      ['--branch stable --version 1 boot=missing', /Can't read missing/],
    ];

    for (const [flags, message] of cases) expect(await pawl.ship(flags)).toMatchObject(failed(message));
    expect(await pawl.types()).toEqual(before);
  });

  it.each(['plain-gzip', 'verity-gzip'])(
    'reads a %s bundle, and refuses one that is cut or meant for another place',
    async (name) => {
      const whole = pawl.image('whole.raucb', sample(name));
      const cut = pawl.image('cut.raucb', sample(name).subarray(0, -100));
      const hardware = `${name}-other`;
      await pawl.api.ok('POST hardware/create', { hardware }, { json: { compatible: 'another board' } });
      const ship = (file, board = pawl.hardware) =>
        pawl.cli(`ship --hardware ${board} --branch stable --percent 100 ${file}`);

      expect(await ship(cut)).toMatchObject(failed(/cut\.raucb: .*truncated/));
      expect(await ship(`appfs=${whole}`)).toMatchObject(failed(/whole\.raucb: .*rootfs.*appfs/));
      expect(await ship(whole, hardware)).toMatchObject(failed(/whole\.raucb: .*another board/));
      expect([await pawl.types(), await pawl.api.ok('GET firmware/upload/list', { hardware })]).toEqual([[], []]);

      expect(await ship(whole)).toMatchObject({ code: 0 });
      await answers(pawl.api, device(), '1.2.3');
    },
  );

  it('signs every slot, and wants the key before it uploads', async () => {
    await new Program([...PAWL, 'suit', 'keygen'], {}, { cwd: pawl.sandbox.path() }).exited;
    const key = pawl.sandbox.path('owner');
    await pawl.cli(`hardware require-manifests --hardware ${pawl.hardware} --vendor example.com --key ${key}.pub.pem`);

    expect(await pawl.ship('--branch stable --version 1 --percent 100')).toMatchObject(failed(/Give --sign-key/));
    expect(await pawl.ship(`--branch stable --version 1 --percent 100 --sign-key ${key}.pem`)).toMatchObject({
      code: 0,
    });
    expect(await answers(pawl.api, device(), '1,1')).toMatchObject(Array(2).fill({ manifest_url: expect.any(String) }));
  });

  it('waits for the last step to be tried, and exits with 0', async () => {
    await pawl.api.poll(...device());
    await known(1);
    const cli = await waiting('--branch stable --version 1 --steps 100').waitFor(/\(done\)/);

    await answers(pawl.api, device(), '1,1');
    for (const slot of ['appfs', 'rootfs']) await verdict('d', slot, 'UPDATED');

    expect(await cli.exited).toBe(0);
    expect(cli.stderr).toMatch(
      /rootfs 1 at 100%: 1 of 1 offered, 1 updated.*appfs 1 at 100%: 1 of 1 offered, 1 updated/,
    );
  });

  it('exits with 3 when one slot fails, stops both, and is not undone by a repeat', async () => {
    await pawl.api.poll(...device());
    await known(1);
    const flags = '--branch stable --version 1 --steps 100 --max-failure-rate 0';
    const cli = waiting(flags);

    await answers(pawl.api, device(), '1,1');
    await verdict('d', 'appfs', 'FAILED');

    expect(await cli.exited).toBe(3);
    expect(JSON.parse(cli.stdout)).toMatchObject({
      state: 'stopped',
      detail: expect.stringContaining('1 of 1 devices failed in appfs'),
    });
    expect(await pawl.ship(flags)).toMatchObject({ code: 3, json: { state: 'stopped' } });
    await answers(pawl.api, device('other'), 204);
  });

  it('exits with 4 when its plan is cancelled', async () => {
    const cli = await waiting('--branch stable --version 1 --start 2999-01-01T00:00Z').waitFor(/its start time/);
    const [{ id }] = await pawl.api.ok('GET rollout/list', { hardware: pawl.hardware });

    await pawl.api.ok('POST rollout/pause', { rollout_id: id });

    expect(await cli.exited).toBe(4);
  });

  it('never shows a poll part of a set, while commands race', async () => {
    const { rollout_ids: ids } = (await pawl.ship('--branch stable --version 1 --percent 100')).json;
    await answers(pawl.api, device(), '1,1');
    const seen = new Set();
    const racing = { isOver: false };
    const polls = (async () => {
      while (!racing.isOver) seen.add((await pawl.api.poll(...device())).body?.slots.length ?? 0);
    })();

    await Promise.all(
      ids.map(async (rollout_id) => {
        for (let turn = 0; turn < 20; turn++)
          await pawl.api.ok(`POST rollout/${turn % 2 ? 'pause' : 'resume'}`, { rollout_id });
      }),
    );
    await eventually(() => expect(seen).toContain(0));
    racing.isOver = true;
    await polls;

    expect(seen).not.toContain(1);
    expect(await pawl.api.ok('GET rollout/list', { hardware: pawl.hardware })).toMatchObject(
      Array(2).fill({ status: 'inactive', set: ids }),
    );
  });

  it('explains a slot that waits for the rest of its set, now and in the past', async () => {
    await pawl.ship('--branch stable --version 1 --percent 100');
    await pawl.api.ok('POST rollout/halt', { hardware: pawl.hardware, slot: 'appfs' });
    const { position } = await pawl.api.ok('GET log/head');
    const question = { hardware: pawl.hardware, deviceid: 'd', slot: 'rootfs' };

    for (const when of [{}, { at: position }]) {
      const { hold, summary } = await pawl.api.ok('GET fleet/explain', { ...question, ...when });
      expect([hold, summary.at(-1)]).toEqual(['set-incomplete', expect.stringContaining('goes only with appfs 1')]);
    }
    expect(await pawl.api.ok('GET fleet/explain', { ...question, others: 'appfs/1' })).toMatchObject({ version: '1' });
  });

  describe('on a protected branch', () => {
    let ada, grace;
    beforeEach(async () => {
      const { hardware } = pawl;
      expect(await pawl.cli(`branch protect --branch stable --hardware ${hardware}`)).toMatchObject({
        json: [{ branch: 'stable', hardware }],
      });
      ada = await pawl.api.as('ada', { role: 'releaser', hardware }, { role: 'uploader', hardware });
      grace = await pawl.api.as('grace', { role: 'releaser', hardware });
    });

    it('starts nothing by any route until a second person approves, who is then on record', async () => {
      const asAda = { PAWL_TOKEN: ada.token };
      const [tested] = (await pawl.ship('--branch testing --version 1 --percent 100', asAda)).json.rollout_ids;
      const promoted = await pawl.cli(`rollout promote --rollout-id ${tested} --to stable --percent 100`, asAda);
      expect(promoted).toMatchObject({ code: 1, json: { state: 'needs-approval' } });
      const [rollout_id, other] = promoted.json.rollout_ids;

      expectProblem(await ada.send('POST rollout/expand', { rollout_id: other, percent: 1 }), 400, 'needs-approval');
      expectProblem(await ada.send('POST rollout/resume', { rollout_id }), 400, 'never-expanded');
      expectProblem(await (await pawl.api.as('ada')).send('POST rollout/approve', { rollout_id }), 400, 'own-approval');
      expectProblem(
        await ada.send('POST branch/unprotect', { hardware: pawl.hardware, branch: 'stable' }),
        403,
        'forbidden',
      );
      const move = { hardware: pawl.hardware, deviceid: 'd', branch: 'testing' };
      expectProblem(await ada.send('POST branch/add_device', move), 403, 'forbidden', /off a protected branch/);
      expect(await ada.ok('POST rollout/plan', { rollout_id, steps: '100' })).toMatchObject({
        detail: expect.stringContaining('second person'),
      });
      expect(await ada.ok('GET rollout/list', { rollout_id })).toMatchObject([{ percent: 0, needs_approval: true }]);

      const approved = await pawl.cli(`rollout approve --rollout-id ${other}`, { PAWL_TOKEN: grace.token });

      expect(approved).toMatchObject({ code: 0, json: { approved_by: 'grace' } });
      await answers(pawl.api, device(), '1,1');
      const { summary } = await pawl.api.ok('GET fleet/explain', {
        hardware: pawl.hardware,
        deviceid: 'd',
        slot: 'rootfs',
      });
      expect(summary).toContainEqual(expect.stringContaining(`grace approved rollout ${rollout_id}`));
    });

    it('stops waiting for an approval once a later release has started', async () => {
      const cli = await waiting('--branch stable --version 1 --percent 100').waitFor(/rollout approve/);
      const later = () => pawl.ship('--branch stable --version 2 --percent 100');

      await grace.ok('POST rollout/approve', { rollout_id: (await later()).json.rollout_ids[0] });
      await later();

      expect([await cli.exited, JSON.parse(cli.stdout).state]).toEqual([4, 'superseded']);
      expect(await pawl.ship('--branch stable --version 1 --wait')).toMatchObject({ code: 4 });
    });

    it('waits for the approval when told to', async () => {
      const cli = await waiting('--branch stable --version 1 --percent 100').waitFor(
        /rollout approve --rollout-id \d+/,
      );

      await grace.ok('POST rollout/approve', { rollout_id: /--rollout-id (\d+)/.exec(cli.stderr)[1] });

      expect(await cli.exited).toBe(0);
      await answers(pawl.api, device(), '1,1');
    });
  });

  describe('pruning', () => {
    it('frees the bytes, and keeps the history and the order', async () => {
      const { hardware } = pawl;
      const rollouts = [];
      for (const version of ['1', '2', '3']) rollouts.push(await pawl.api.rollOut({ hardware, version }, 100));
      await pawl.api.rollOut({ hardware, version: '4' }, 100, { branch: 'testing' });
      await pawl.api.rollOut({ hardware, version: '5' }, 100, { branch: 'testing' });
      const expected = { firmware: [{ version: '1' }, { version: '2' }, { version: '4' }], bytes: 30 };

      expect((await pawl.cli(`firmware prune --hardware ${hardware} --dry-run`)).json.firmware).toHaveLength(2);
      expect(await pawl.types()).not.toContain('firmware.pruned');
      expect(await pawl.cli(`firmware prune --hardware ${hardware} --keep 0`)).toMatchObject({
        code: 0,
        json: expected,
      });

      await eventually(() =>
        expect(rollouts.map(({ firmware }) => storedFiles(pawl.server, firmware.id).length)).toEqual([0, 0, 1]),
      );
      expect(await pawl.api.ok('GET firmware/list', { hardware, version: '1' })).toMatchObject([
        { pruned_at: expect.any(Number) },
      ]);
      expect(await pawl.api.ok('GET rollout/history', { hardware })).toHaveLength(10);
      await answers(pawl.api, [hardware, 'd', 'rootfs', `${hardware}-rootfs/4`], 204);
      const promoted = await pawl.api.send('POST rollout/create', {
        hardware,
        slot: 'rootfs',
        version: '4',
        branch: 'stable',
      });
      expectProblem(promoted, 400, 'firmware-pruned');
    });

    it('loses a race with a new rollout, or wins it whole', async () => {
      const { hardware } = pawl;
      for (let round = 0; round < 12; round++) {
        const version = String(round);
        const { download_url } = await pawl.api.upload({ hardware, version });
        const ship = () =>
          pawl.api.send('POST rollout/ship', {
            hardware,
            branch: 'stable',
            firmware: `rootfs/${version}`,
            percent: 100,
          });
        const head = Promise.all(Array.from({ length: round % 4 }, () => pawl.api.ok('GET log/head')));
        const [shipped, pruned] = await Promise.all([
          ship(),
          head.then(() => pawl.api.ok('POST firmware/prune', { hardware, keep: 0 })),
        ]);

        const isPruned = pruned.firmware.some((one) => one.version === version);
        expect(shipped.body.code ?? shipped.body.state).toBe(isPruned ? 'firmware-pruned' : 'active');
        await eventually(async () => expect((await request(download_url)).status).toBe(isPruned ? 404 : 200));
      }
    });
  });
});
