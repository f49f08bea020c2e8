import { decodeProtobuf, routes } from '@pawl/api';
import { streams } from '@pawl/events';
import { connectBus, evidenceInquiry } from '@pawl/jetstream';
import { Client, describeWith, eventually, Sandbox } from '@pawl/test-servers';
import { expectProblem, openLog, runCli } from './pawl.fixture.ts';

const HEALTHY = { eligible: 100, offered: 100, downloading: 0, in_trial: 0, updated: 100, failed: 0, silent: 0 };
const SOAKED = { live: true, heard_ms: 3_600_000 };

// Like a fleet service of release 0.1.0 it gives no verdicts, so the planners ask it about every plan.
describeWith(['postgres', 'nats'], 'two planners, with this test as the fleet service', () => {
  const sandbox = new Sandbox();
  /** How to answer about each rollout. The others get no answer at all. */
  const fleet = new Map();
  let api, log, env, server, rival, hardware;
  let count = 0;

  const start = () => sandbox.serve(['upload', 'catalog', 'rollout-planner', 'access'], env);

  beforeAll(async () => {
    const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
    env = {
      PAWL_DATABASE_URL: postgres.url,
      PAWL_NATS_URL: nats.url,
      PAWL_ADMIN_TOKEN: 'a'.repeat(32),
      PAWL_FLEET_KEY: 'f'.repeat(32),
    };
    [server, rival] = await Promise.all([start(), sandbox.serve(['rollout-planner'], env)]);
    api = new Client(server);
    log = await openLog(sandbox, postgres.url);
    const bus = await connectBus(nats.url);
    sandbox.adopt({ stop: () => bus.close() });
    evidenceInquiry.answer(bus, async (request) => ({
      ...HEALTHY,
      ...SOAKED,
      ...(await fleet.get(request.rollout_id)(request)),
    }));
  });
  beforeEach(() => api.ok('POST hardware/create', { hardware: (hardware = `board-${++count}`) }));
  afterAll(() => sandbox.close());

  const pawl = (line, ...extra) => runCli({ PAWL_URL: server.storageUrl, PAWL_TOKEN: api.token }, line, ...extra);
  const rollOut = async (percent, slot = 'rootfs') => (await api.rollOut({ hardware, slot, version: '1' }, percent)).id;
  const events = () => log.stream(streams.scope({ hardware, slot: 'rootfs', branch: 'stable' }));
  const byPawl = async () => (await events()).filter(({ actor }) => actor === 'pawl');
  const reaches = (rollout_id, state, detail = /./) =>
    eventually(async () => {
      const status = await api.ok('GET rollout/plan_status', { rollout_id });
      expect(status).toMatchObject({ rollout_id, state, detail: expect.stringMatching(detail) });
      return status;
    });

  /** Holds back the answers about a rollout until both planners have asked, and lets `meanwhile` happen first. */
  function answerTogether(rollout_id, evidence, meanwhile = () => undefined) {
    const bothAsked = Promise.withResolvers();
    const ready = bothAsked.promise.then(meanwhile);
    let asked = 0;
    fleet.set(rollout_id, async () => {
      if (++asked === 2) bothAsked.resolve();
      await ready;
      return evidence;
    });
    return ready;
  }

  async function planWhileSoaking(rollout_id, settings) {
    fleet.set(rollout_id, () => ({ percent: 1, heard_ms: 0 }));
    await api.ok('POST rollout/plan', { rollout_id, ...settings });
    await reaches(rollout_id, 'waiting', /more of the soak/);
  }

  it('takes each step once, and pauses after the last when devices fall silent', async () => {
    const id = await rollOut(0);
    await reaches(id, 'none');
    const requests = [];
    fleet.set(id, (request) => (requests.push(request), { percent: 1, heard_ms: 0 }));
    const { json } = await pawl(
      `rollout plan --rollout-id ${id} --steps 1,100 --soak 15s --silence 10s --max-failure-rate 0.7%`,
    );
    expect(json.settings).toEqual({
      steps: [1, 100],
      soak_ms: 15_000,
      silence_ms: 10_000,
      max_failure_rate: 0.007,
      timezone: 'UTC',
    });
    await reaches(id, 'waiting', /15s more of the soak/);
    const since = Date.parse((await byPawl())[0].time);
    expect(requests).toContainEqual({ rollout_id: id, silence_ms: 10_000, soak_ms: 15_000, since, watch_since: since });

    expect(await api.ok('GET rollout/target', { hardware })).toMatchObject([{ id, percent: 1, status: 'active' }]);

    await answerTogether(id, { percent: 1 });
    await reaches(id, 'done', /reached 100%, and the guard watches/);
    expect(await api.ok('GET rollout/target', { hardware })).toMatchObject([{ id, percent: 100, status: 'active' }]);
    await answerTogether(id, { percent: 100, updated: 70, silent: 30 });
    const { evidence } = await reaches(
      id,
      'stopped',
      /30 of 100 devices failed or fell silent, against a limit of 0.7%/,
    );
    expect(await api.ok('GET rollout/target', { hardware })).toMatchObject([
      { id, status: 'inactive', created_by: 'pawl' },
    ]);

    const test = { max_failure_rate: 0.007, failures: 0, p_value: 1 };
    const nobody = { ...Object.fromEntries(Object.keys(HEALTHY).map((stage) => [stage, 0])), ...test, heard_ms: 0 };
    const healthy = { ...HEALTHY, ...test, heard_ms: SOAKED.heard_ms };
    // The formula of docs/guides/guard.md, worked out apart from the code.
    const p_value = expect.closeTo(6.2027e-38 / 0.9, 41);
    expect(evidence).toEqual({ ...healthy, updated: 70, silent: 30, failures: 30, p_value });
    const rollout = { rollout_id: id, hardware, slot: 'rootfs', branch: 'stable', version: '1' };
    expect((await events()).slice(1).map(({ type, actor, data }) => [type, actor, data])).toEqual([
      ['plan.set', 'admin', { ...rollout, settings: json.settings }],
      ['rollout.expanded', 'pawl', { ...rollout, percent: 1, evidence: nobody }],
      ['rollout.expanded', 'pawl', { ...rollout, percent: 100, evidence: healthy }],
      ['rollout.paused', 'pawl', { ...rollout, percent: 100, evidence }],
    ]);
    const pausesLogged = ({ program }) => program.output.split(`Paused rollout ${id} `).length - 1;
    await eventually(() => expect([server, rival].map(pausesLogged).sort()).toEqual([0, 1]));

    const { bytes } = await api.send(
      'GET rollout/plan_status',
      { rollout_id: id },
      { headers: { accept: 'application/protobuf' } },
    );
    expect(decodeProtobuf(routes.planStatus.response.proto, bytes)).toMatchObject({
      state: 'stopped',
      evidence: { silent: '30', p_value: evidence.p_value },
    });
  });

  it.each([
    ['pause', 'resume', (rollout_id) => ({ rollout_id }), ['suspended'], 'rollout.resumed'],
    ['halt', 'release', () => ({ hardware }), ['waiting', /halt/], 'halt.released'],
  ])('lets a %s win over a step that is being decided, until the %s', async (stop, go, query, status, goEvent) => {
    const id = await rollOut(1);
    await planWhileSoaking(id, { steps: '1,10' });
    await answerTogether(id, { percent: 1 }, () => api.ok(`POST rollout/${stop}`, query(id)));
    await reaches(id, ...status);

    await api.ok(`POST rollout/${go}`, query(id));
    await reaches(id, 'done');
    const [step, ...others] = await byPawl();
    expect(others).toEqual([]);
    expect(step.position).toBeGreaterThan((await log.newest(goEvent)).position);
  });

  it('cancels a plan on request, and when its rollout is paused before the first step', async () => {
    const id = await rollOut(0);
    const line = `rollout plan --rollout-id ${id} --start 2999-07-01T09:00 --timezone Europe/Berlin --hours`;
    const { json } = await pawl(line, 'Mon-Fri 09:00-17:00');
    expect(json).toMatchObject({
      detail: expect.stringContaining('2999-07-01T07:00'),
      settings: { steps: [1, 10, 50, 100], soak_ms: 3_600_000, max_failure_rate: 0.02, hours: 'Mon-Fri 09:00-17:00' },
    });
    expect((await pawl(`rollout plan --rollout-id ${id} --cancel`)).json.state).toBe('cancelled');

    await api.ok('POST rollout/plan', { rollout_id: id, start_at: json.settings.start_at });
    expect(await api.ok('POST rollout/pause', { rollout_id: id })).toMatchObject({ percent: 0, status: 'inactive' });
    await reaches(id, 'cancelled', /paused it before its first step/);
  });

  it('says when a release leaves a wider halt in force', async () => {
    const narrow = await pawl(`rollout halt --hardware ${hardware} --slot rootf --reason`, 'boot loops');
    expect(narrow.json).toMatchObject([{ hardware, slot: 'rootf', reason: 'boot loops' }]);
    expect(narrow.stderr).toMatch(/covers no rollout/);
    await api.ok('POST rollout/halt', { hardware });
    expect(await api.ok('POST rollout/halt', { hardware })).toHaveLength(2);

    const released = await pawl(`rollout release --hardware ${hardware} --slot rootf`);
    expect(released.stderr).toMatch(new RegExp(`wider halt.*release --hardware ${hardware}\n`));
    expect((await pawl('rollout halts')).json).toEqual([
      { hardware, created_at: expect.any(String), created_by: narrow.json[0].created_by },
    ]);
    expect(await api.ok('POST rollout/release', { hardware })).toEqual([]);
  });

  it.each([
    ['steps', '10,5'],
    ['steps', '0,101'],
    ['soak_ms', '1h'],
    ['silence_ms', '0'],
    ['max_failure_rate', '2'],
    ['max_failure_rate', ''],
    ['start_at', '1893456000'],
    ['hours', 'weekdays'],
    ['timezone', 'Berlin'],
  ])('refuses a plan with %s=%s', async (name, value) => {
    const response = await api.send('POST rollout/plan', { rollout_id: 1, [name]: value });
    expectProblem(response, 400, 'bad-parameter', new RegExp(`"${name}" must`));
  });

  it('refuses what it does not know', async () => {
    for (const call of ['POST rollout/plan', 'DELETE rollout/cancel_plan', 'GET rollout/plan_status']) {
      expectProblem(await api.send(call, { rollout_id: 999 }), 404, 'rollout-not-found');
    }
    expectProblem(await api.send('POST rollout/halt', { hardware: 'nothing' }), 400, 'unknown-hardware');
    expectProblem(await api.send('POST rollout/halt', { hardware, branch: 'nothing' }), 400, 'unknown-branch');
    expectProblem(await api.send('POST rollout/halt', { hardware, reason: 'a\0b' }), 400, 'bad-parameter');
  });

  it.each([
    ['--soak 15', /with a unit/],
    ['--start 2030-01-31T09:00', /no time zone/],
    ['--cancel --steps 5', /cannot be used with/],
  ])('refuses the flags %s', async (flags, message) => {
    expect(await pawl(`rollout plan --rollout-id 1 ${flags}`)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
  });

  it('goes on after a crash, though another plan gets no answer', async () => {
    const [unanswered, id] = [await rollOut(1, 'kernel'), await rollOut(1)];
    await planWhileSoaking(unanswered);
    await planWhileSoaking(id, { steps: '1,100' });
    await Promise.all([server, rival].map(({ program }) => program.stop('SIGKILL')));

    fleet.delete(unanswered);
    fleet.set(id, () => ({ percent: 1 }));
    api = new Client((server = await start()));
    await reaches(id, 'done');
    expect(await api.ok('GET rollout/target', { hardware, slot: 'kernel' })).toMatchObject([{ percent: 1 }]);
  });
});
