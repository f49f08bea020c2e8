import { connect } from 'node:net';
import { connectBus } from '@pawl/jetstream';
import { bucketOf } from '@pawl/rules';
import { describeWith, eventually, whileFrozen } from '@pawl/test-servers';
import { answers, localServerPid, localServerUrl, expectProblem, usePawl } from './pawl.fixture.ts';

describeWith(['postgres', 'nats', 'shell'], 'a rollout that is superseded', () => {
  const pawl = usePawl();
  let api, hardware;
  beforeEach(() => void ({ api, hardware } = pawl));

  const on = (deviceid, version) => [hardware, deviceid, 'rootfs', `pawl-agent/a ${hardware}-rootfs/${version}`];
  const step = (verb, { id }, query) => api.send(`POST rollout/${verb}`, { rollout_id: id, ...query });
  const explain = (deviceid, installed, query) =>
    api.ok('GET fleet/explain', { hardware, deviceid, slot: 'rootfs', installed, ...query });

  function devicesWhere(count, { seed }, isWanted) {
    const ids = Array.from({ length: 2000 }, (_, n) => `unit-${n}`);
    return ids.filter((id) => isWanted(bucketOf(id, seed))).slice(0, count);
  }

  async function fail(deviceids, version) {
    const report = { seq: 1, slot: 'rootfs', version, state: 'FAILED', failure: { reason: 'BOOT_FAILED', detail: '' } };
    for (const deviceid of deviceids) await api.report(hardware, deviceid, { instance: 'a', reports: [report] });
  }

  const planBecomes = ({ id }, expected) =>
    eventually(async () => expect(await api.ok('GET rollout/plan_status', { rollout_id: id })).toMatchObject(expected));

  async function complete(version, options) {
    const rollout = await api.rollOut({ hardware, version }, 0, options);
    await api.ok('POST rollout/plan', { rollout_id: rollout.id, steps: '100' });
    await planBecomes(rollout, { state: 'done' });
    return rollout;
  }

  it('is stopped by its guard while the next is at 1%, and holds only its own devices', async () => {
    const first = await complete('1');
    const next = await api.rollOut({ hardware, version: '2' }, 1);
    const [early] = devicesWhere(1, next, (bucket) => bucket === 0);
    const [waiting, ...failing] = devicesWhere(4, next, (bucket) => bucket > 0);
    await answers(api, on(early, '0'), '2');
    await answers(api, on(waiting, '0'), '1');

    await fail(failing, '1');
    await planBecomes(first, { state: 'stopped', evidence: { max_failure_rate: 0.02 } });
    await answers(api, on(waiting, '0'), 204);
    await answers(api, on(early, '0'), '2');
    expect(pawl.server.program.output).toMatch(
      new RegExp(`Paused rollout ${first.id} \\(1\\) on ${hardware}/rootfs/stable: . of . devices failed`),
    );
    expect(await api.ok('GET rollout/list', { hardware, current: true })).toMatchObject([
      { id: next.id, status: 'active' },
      { id: first.id, status: 'inactive', can_resume: true },
    ]);
  });

  it("takes a person's pause and its resume, and nothing else", async () => {
    const first = await api.rollOut({ hardware, version: '1' }, 100);
    const next = await api.rollOut({ hardware, version: '2' }, 10);
    const [[early], [late]] = [(bucket) => bucket < 10, (bucket) => bucket >= 10].map((test) =>
      devicesWhere(1, next, test),
    );
    expect((await step('pause', first)).body).toMatchObject({ status: 'inactive', percent: 100 });
    await answers(api, on(late, '0'), 204);
    expectProblem(await step('expand', first, { percent: 100 }), 400, 'superseded', /only be resumed/);
    expectProblem(await step('plan', first), 400, 'superseded');

    await step('pause', next);
    expect((await step('resume', first)).body).toMatchObject({ status: 'active' });
    await answers(api, on(late, '0'), '1');
    await answers(api, on(early, '0'), 204);
  });

  it("is offered on every branch as stable's stone, guarded there, and never skipped once it is paused", async () => {
    await api.upload({ hardware, version: '1' });
    const stone = await complete('2', { stepping_stone: true });
    await api.rollOut({ hardware, version: '3' }, 100);
    await api
      .ok('POST rollout/create', { hardware, slot: 'rootfs', branch: 'testing', version: '3' })
      .then((rollout) => step('expand', rollout, { percent: 100 }));
    await api.ok('POST branch/add_devices', { hardware, branch: 'testing' }, { json: ['moved', 'a', 'b', 'c'] });
    await api.rollOut({ hardware, version: '4' }, 100, { branch: 'testing' });
    await answers(api, on('moved', '2'), '4');
    await answers(api, on('moved', '1'), '2');
    const before = await explain('moved', '1');
    expect(before.summary).toContain('It is offered the stepping stone 2 of stable first.');

    await fail(['a', 'b', 'c'], '2');
    await planBecomes(stone, { state: 'stopped' });
    for (const deviceid of ['moved', 'stayed']) await answers(api, on(deviceid, '1'), 204);
    await answers(api, on('moved', '2'), '4');
    expect(await explain('moved', '1')).toMatchObject({
      hold: 'stone-paused',
      record: { version: '4' },
      stone_record: { rollout_id: stone.id, branch: 'stable', status: 'inactive' },
    });
    expect((await explain('moved', '1', { at: before.position })).stone_record).toEqual(before.stone_record);
    expect(await api.ok('GET rollout/list', { hardware, current: true })).toContainEqual(
      expect.objectContaining({ id: stone.id }),
    );

    await api.rollOut({ hardware, version: '5' }, 100, { stepping_stone: true });
    await answers(api, on('stayed', '1'), '5');
  });

  it('is paused but not resumed while an edge of release 0.1.0 is heard', async () => {
    const first = await api.rollOut({ hardware, version: '1' }, 100, { stepping_stone: true });
    const next = await api.rollOut({ hardware, version: '2' }, 10);
    const bus = await connectBus(localServerUrl(pawl.server, 'nats'));
    const check = JSON.stringify(await api.ok('GET log/head').then(({ position, hash }) => ({ position, hash })));
    const checkHead = () => bus.publish('pawl.internal.head', check, { reply: '_INBOX.old-edge' });
    const checking = setInterval(checkHead, 100);
    // An edge answers no device before its first check.
    checkHead();
    await bus.flush();
    try {
      expect((await step('pause', first)).status).toBe(200);
      expectProblem(await step('resume', first), 409, 'old-edge-running', /Upgrade every edge/);
      expectProblem(await step('expand', next, { percent: 50 }), 409, 'old-edge-running');
    } finally {
      clearInterval(checking);
      await bus.close();
    }
    expect((await step('resume', first)).status).toBe(200);
  });

  it("is not resumed while NATS is away, since such an edge can't be heard", async () => {
    const first = await api.rollOut({ hardware, version: '1' }, 100);
    await api.rollOut({ hardware, version: '2' }, 10);
    await step('pause', first);
    await whileFrozen(localServerPid(pawl.server, 'nats'), async () =>
      expectProblem(await step('resume', first), 503, 'unavailable', /older edge/),
    );
  });

  it('is guarded again when it is resumed after another stone replaced it', async () => {
    const stone = await complete('1', { stepping_stone: true });
    await api.rollOut({ hardware, version: '2' }, 100);
    await step('pause', stone);
    await api.rollOut({ hardware, version: '3' }, 100, { stepping_stone: true });
    // Once a later plan has stepped, the planner has seen the replacement.
    const other = await api.rollOut({ hardware, slot: 'appfs', version: '1' }, 0);
    await api.ok('POST rollout/plan', { rollout_id: other.id, steps: '100' });
    await planBecomes(other, { state: 'done' });

    expect((await step('resume', stone)).status).toBe(200);
    await fail(['a', 'b', 'c'], '1');
    await planBecomes(stone, { state: 'stopped' });
  });

  it.each([
    ['resume', 'pause', ({ id }) => ({ rollout_id: id })],
    ['release', 'halt', () => ({ hardware })],
  ])('is not let go by a %s whose sender gave up on a frozen service', async (go, stop, queryOf) => {
    const query = queryOf(await api.rollOut({ hardware, version: '1' }, 100));
    await api.ok(`POST rollout/${stop}`, query);
    const { position } = await pawl.log.head();
    await whileFrozen(pawl.server.program.pid, async () => {
      const socket = connect(Number(pawl.server.env.PAWL_STORAGE_PORT), '127.0.0.1');
      const head = `POST /v2/rollout/${go}?${new URLSearchParams(query)} HTTP/1.1\r\nHost: pawl\r\n`;
      await new Promise((sent) => socket.end(`${head}Authorization: Bearer ${api.token}\r\n\r\n`, sent));
      socket.destroy();
    });
    await pawl.server.program.waitFor(new RegExp(`Dropped POST /v2/rollout/${go}`));
    expect(await pawl.log.head()).toMatchObject({ position });
  });
});
