import { describeWith, eventually } from '@pawl/test-servers';
import { answers, expectProblem, runCli } from '../pawl.fixture.ts';
import { useShipping } from '../shipping/shipping.fixture.ts';

const FLEET = {
  'eu-b': '+region/eu +rev/b',
  'eu-c': '+region/eu +rev/c',
  'us-c': '+region/us +rev/c',
  lab: '+region/eu +rev/b +lab/',
  bare: '',
};

describeWith(['postgres', 'nats'], 'labels', () => {
  const pawl = useShipping();
  const pollOf = (id) => [pawl.hardware, id, 'rootfs', `${pawl.hardware}-rootfs/0.9 ${FLEET[id]}`.trim()];
  const get = (path, query) => pawl.api.ok(`GET ${path}`, { hardware: pawl.hardware, ...query });
  const narrowed = (version, percent, only) =>
    pawl.api.rollOut({ hardware: pawl.hardware, version }, percent, { only });
  const cli = (line, ...words) => runCli(pawl.server.env, line, ...words);

  /** In the order of `FLEET`. */
  async function expectOffers(...expected) {
    for (const [index, id] of Object.keys(FLEET).entries()) await answers(pawl.api, pollOf(id), expected[index]);
  }

  beforeEach(async () => {
    await pawl.api.rollOut({ hardware: pawl.hardware, version: '1' }, 100);
    await expectOffers('1', '1', '1', '1', '1');
    await eventually(async () => expect(await get('fleet/devices')).toHaveLength(5));
  });

  it('narrow a rollout, which can be widened but not narrowed further', async () => {
    const ship = `ship --hardware ${pawl.hardware} --branch stable --version 2 --percent 100 ${pawl.image('root')} --only`;
    expect((await cli(ship, 'region=eu, rev in (b), !lab', '--dry-run')).json.reach).toMatchObject({
      known_devices: 5,
      devices: 1,
    });
    const [rollout_id] = (await cli(ship, 'region=eu, rev in (b), !lab')).json.rollout_ids;
    await expectOffers('2', '1', '1', '1', '1');
    const widen = `rollout widen --rollout-id ${rollout_id} --only`;

    expect((await cli(widen, 'region=eu,!lab', '--dry-run')).json).toMatchObject({ devices: 1 });
    expect((await cli(widen, 'region=eu,!lab')).json).toMatchObject({
      only: 'region=eu,!lab',
      percent: 100,
      status: 'active',
    });
    await expectOffers('2', '2', '1', '1', '1');
    expect(await get('rollout/target')).toMatchObject([{ firmware: { version: '1' } }, { only: 'region=eu,!lab' }]);
    expectProblem(
      await pawl.api.send('POST rollout/widen', { rollout_id, only: 'rev=c' }),
      400,
      'selector-would-narrow',
    );

    expect(await cli(widen, '')).toMatchObject({ code: 0 });
    await expectOffers('2', '2', '2', '2', '2');
    expect(await get('rollout/target')).toHaveLength(1);
    expect(await cli(ship, 'region=eu,rev=b,!lab')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('is for every device'),
    });
  });

  it("hold only a paused rollout's own devices, and keep the older firmware from being pruned", async () => {
    const { id: rollout_id } = await narrowed('2', 100, 'rev=c');

    await pawl.api.ok('POST rollout/pause', { rollout_id });

    await expectOffers('1', 204, 204, '1', '1');
    expect(await pawl.api.ok('POST firmware/prune', { hardware: pawl.hardware, keep: 0 })).toMatchObject({ bytes: 0 });
  });

  it('go through a plan, whose funnel counts only the devices that match', async () => {
    const { id: rollout_id } = await narrowed('2', 0, 'rev=c');

    await pawl.api.ok('POST rollout/plan', { rollout_id, steps: '100' });

    await expectOffers('1', '2', '2', '1', '1');
    await eventually(async () =>
      expect(await pawl.api.ok('GET fleet/rollout', { rollout_id })).toMatchObject({
        only: 'rev=c',
        eligible: 2,
        offered: 2,
      }),
    );
    expect(await pawl.api.ok('GET fleet/rollout', { rollout_id, only: 'region=us' })).toMatchObject({
      eligible: 1,
      offered: 1,
    });
    expect(await pawl.api.ok('GET fleet/attempts', { rollout_id, only: 'region=us' })).toMatchObject([
      { deviceid: 'us-c' },
    ]);
  });

  it('are refused where they make no sense, and doubted where they match nobody', async () => {
    await pawl.api.rollOut({ hardware: pawl.hardware, version: '2' }, 10);
    await pawl.api.upload({ hardware: pawl.hardware, version: '3' });
    const create = (query) =>
      pawl.api.send('POST rollout/create', {
        hardware: pawl.hardware,
        slot: 'rootfs',
        branch: 'stable',
        version: '3',
        ...query,
      });

    expectProblem(
      await create({ only: 'region=eu,rev in b' }),
      400,
      'bad-parameter',
      /"only" needs a "\(" at character 18/,
    );
    expectProblem(await create({ only: 'rev=c', stepping_stone: true }), 400, 'bad-parameter', /stepping stone/);
    expectProblem(await create({ only: 'pawl/version=1' }), 400, 'bad-parameter', /not in a rollout/);
    const { body } = await create({ only: 'region=EU' });
    expect(body.warning).toMatch(/region=EU matches no known devices/);
    expectProblem(
      await pawl.api.send('POST rollout/expand', { rollout_id: body.id, percent: 100 }),
      400,
      'experiment-running',
    );
    expect(await pawl.api.ok('POST rollout/halt', { hardware: pawl.hardware, only: 'rev=z' })).toMatchObject([
      { warning: expect.stringContaining('matches no') },
    ]);
  });

  it('narrow a halt, as do an id and a version, and each is released by itself', async () => {
    const [halt, release] = ['halt', 'release'].map(
      (verb) => (flags) => cli(`rollout ${verb} --hardware ${pawl.hardware} ${flags}`.trim()),
    );
    await halt('--only rev=c');
    await halt('--only rev=c,region=us');
    await halt('--device-id bare');
    await expectOffers('1', 204, 204, '1', 204);

    expect(await release('--only region=us,rev=c')).toMatchObject({
      stderr: expect.stringContaining('--only rev=c'),
    });
    await release('--only rev=c');
    await expectOffers('1', '1', '1', '1', 204);
    await halt('--only pawl/version=0.9,!lab');
    await expectOffers(204, 204, 204, '1', 204);
    expect((await release('')).json).toEqual([]);
    await expectOffers('1', '1', '1', '1', '1');
  });

  it('filter and count devices', async () => {
    const ids = async (only) => (await get('fleet/devices', { only })).map(({ deviceid }) => deviceid);

    expect(await ids('region=eu,!lab')).toEqual(['eu-b', 'eu-c']);
    expect(await ids('rev notin (b)')).toEqual(['bare', 'eu-c', 'us-c']);
    expect(await ids('lab,pawl/version=0.9')).toEqual(['lab']);
    expect(await get('fleet/count', { only: 'rev=c' })).toMatchObject({ devices: 2 });
    expect(await get('fleet/labels')).toContainEqual({ key: 'region', value: 'eu', devices: 3, estimated: false });
    expect(await get('fleet/devices', { deviceid: 'lab' })).toMatchObject([
      { labels: { region: 'eu', rev: 'b', lab: '' } },
    ]);
  });

  it('are explained by the term that a device fails', async () => {
    const { id } = await narrowed('2', 100, 'region=eu,rev in (b,c),!lab');
    await pawl.api.ok('POST rollout/halt', { hardware: pawl.hardware, only: 'region=us' });
    const explain = (deviceid, query) => get('fleet/explain', { deviceid, slot: 'rootfs', ...query });

    expect(await explain('lab')).toMatchObject({
      version: '1',
      passed_over: [{ rollout_id: id, failed_term: '!lab' }],
    });
    expect((await explain('us-c')).summary.join(' ')).toMatch(
      /fails the term region=eu\..* a halt on region=us from admin/,
    );
    expect(await explain('bare', { labels: 'region=eu,rev=c' })).toMatchObject({
      version: '2',
      record: { only: 'region=eu,rev in (b,c),!lab' },
    });
  });

  it('need a new approval to be widened on a protected branch', async () => {
    const [ada, grace] = [
      await pawl.api.as('ada', { role: 'releaser' }),
      await pawl.api.as('grace', { role: 'releaser' }),
    ];
    await pawl.api.ok('POST branch/protect', { hardware: pawl.hardware, branch: 'stable' });
    const { id: rollout_id } = await narrowed('2', 0, 'rev=c,region=us,!lab');
    await grace.ok('POST rollout/approve', { rollout_id });

    expect(await ada.ok('POST rollout/widen', { rollout_id, only: 'rev=c,region=us' })).toMatchObject({
      needs_approval: true,
    });
    expectProblem(await ada.send('POST rollout/expand', { rollout_id, percent: 100 }), 400, 'needs-approval');
    expectProblem(await ada.send('POST rollout/approve', { rollout_id }), 400, 'own-approval', /ada widened/);
    await grace.ok('POST rollout/approve', { rollout_id });
    await ada.ok('POST rollout/expand', { rollout_id, percent: 100 });

    expect(await ada.ok('POST rollout/widen', { rollout_id, only: '' })).toMatchObject({
      only: 'rev=c,region=us',
      widening: { only: '', created_by: 'ada' },
    });
    expectProblem(await ada.send('POST rollout/approve', { rollout_id }), 400, 'own-approval');
    expectProblem(await grace.send('POST rollout/approve', { rollout_id, only: 'rev=c' }), 409, 'selector-changed');
    await expectOffers('1', '1', '2', '1', '1');
    expect(await grace.ok('POST rollout/approve', { rollout_id, only: '' })).toMatchObject({ approved_by: 'grace' });
    await expectOffers('2', '2', '2', '2', '2');
  });

  it('group the devices that failed alike, and show their output as text', async () => {
    const { id: rollout_id } = await narrowed('2', 100, '');
    await expectOffers('2', '2', '2', '2', '2');
    const outputs = {
      'eu-c': 'starting\nno /dev/spidev0.1 after 31 s',
      'us-c': 'starting\nno /dev/spidev0.1 after 30 s',
      lab: 'disk full \u202e',
    };
    for (const [deviceid, output] of Object.entries(outputs)) {
      const report = {
        seq: 1,
        slot: 'rootfs',
        version: '2',
        state: 'FAILED',
        failure: { reason: 'UNHEALTHY', detail: 'It exited with 1.', output },
      };
      expect((await pawl.api.report(pawl.hardware, deviceid, { instance: 'a', reports: [report] })).status).toBe(204);
    }

    await eventually(async () =>
      expect(await pawl.api.ok('GET fleet/failures', { rollout_id })).toMatchObject([
        { devices: 2, deviceids: ['eu-c', 'us-c'], failure: { output: outputs['eu-c'] } },
        { devices: 1, deviceids: ['lab'] },
      ]),
    );
    expect(await get('fleet/explain', { deviceid: 'us-c', slot: 'rootfs' })).toMatchObject({
      failed_alike: 1,
      attempt: { failure: { output: outputs['us-c'] } },
    });
    expect((await cli(`fleet failures --rollout-id ${rollout_id}`)).stdout).not.toContain('\u202e');
  });
});
