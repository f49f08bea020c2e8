import { writeFileSync } from 'node:fs';
import { Client, describeWith, eventually, PAWL, Program, Sandbox } from '@pawl/test-servers';
import { runCli } from './pawl.fixture.ts';

// The server picks who is in a step. Each fleet here is large enough for its outcome, whoever that is.
describeWith(['postgres', 'nats'], 'pawl simulate', () => {
  const sandbox = new Sandbox();
  let server, api;
  beforeAll(async () => {
    server = await sandbox.serve();
    api = new Client(server);
  });
  afterAll(() => sandbox.close());

  const pawl = (line) => runCli(server.env, line);
  const explain = async ({ next }) => (await pawl(next.replace('pawl ', ''))).json;

  async function simulate(flags) {
    const { code, json, stderr } = await pawl(`simulate ${flags}`);
    expect({ code, stderr }).toMatchObject({ code: 0 });
    return json;
  }

  it.concurrent('stops bad firmware in its first step, and explains a device that fell back', async () => {
    const outcome = await simulate('--devices 200 --fail-rate 60% --steps 25,100');
    expect(outcome).toMatchObject({ ended: 'finished', state: 'stopped', percent: 25, funnel: { status: 'inactive' } });
    expect(outcome.hardware).toMatch(/^sim-\d+$/);
    expect(outcome.funnel.reasons).toContainEqual(expect.objectContaining({ reason: 'BOOT_FAILED' }));
    expect(outcome.devices.not_reached).toHaveLength(5);
    expect(await explain(outcome)).toMatchObject({
      deviceid: outcome.devices.failed[0],
      installed: '1.0',
      hold: 'paused',
      record: { rollout_id: outcome.rollout_id, evidence: { max_failure_rate: 0.02 } },
      attempt: { version: '2.0', stage: 'failed', failure: { reason: 'BOOT_FAILED' } },
    });
  });

  it.concurrent('stops firmware that bricks, though no device reports a failure', async () => {
    const outcome = await simulate('--devices 200 --brick-rate 0.6 --steps 25,100');
    expect(outcome).toMatchObject({ state: 'stopped', percent: 25, funnel: { failed: 0 } });
    expect(outcome.funnel.silent).toBe(outcome.simulated.bricked);
    expect(await explain(outcome)).toMatchObject({ hold: 'paused', attempt: { stage: 'silent' } });
  });

  it.concurrent('takes good firmware to every device, through power cuts and flaky links', async () => {
    const outcome = await simulate('--devices 60 --power-cut-rate 50% --flaky-rate 50%');
    expect(outcome).toMatchObject({ state: 'done', percent: 100, funnel: { updated: 60, failed: 0, silent: 0 } });
    expect(outcome.simulated).toMatchObject({ updated: 60, bricked: 0 });
    expect(outcome.simulated.power_cuts).toBeGreaterThan(0);
    expect(outcome.simulated.spoilt_requests).toBeGreaterThan(0);
  });

  it.concurrent('names the revision that fails, and tells how to let the rest go on', async () => {
    const labels = '--labels rev=a:50,b:30,c:20 --labels region=eu,us';
    const outcome = await simulate(`--devices 150 ${labels} --unhealthy-rate 1 --fault-only rev=c --steps 50,100`);
    const { hardware, rollout_id } = outcome;
    expect(outcome).toMatchObject({ state: 'stopped', slice: { selector: 'rev=c' } });
    expect(outcome.commands).toEqual([
      `pawl rollout halt --hardware ${hardware} --slot rootfs --branch stable --only rev=c`,
      `pawl rollout resume --rollout-id ${rollout_id}`,
    ]);
    const { attempt } = await explain(outcome);
    expect(attempt.failure).toMatchObject({ reason: 'UNHEALTHY', output: expect.stringContaining('FAIL  sensord') });
  });

  it.concurrent('stops firmware that passes its trial, and later silences its devices', async () => {
    const outcome = await simulate('--devices 80 --late-rate 80% --steps 50,100');
    expect(outcome).toMatchObject({ state: 'stopped', percent: 50, funnel: { failed: 0, silent: 0 } });
    expect(outcome.late_fault).toMatchObject({ sign: 'silent', unreached_troubled: 0 });
    expect(outcome.simulated.late_faults).toBeGreaterThanOrEqual(outcome.late_fault.reached_troubled);
  });

  it.concurrent('with --only, updates just the devices that match, as device poll confirms', async () => {
    const outcome = await simulate('--devices 20 --labels rev=a,c --only rev=a');
    const { hardware, funnel, simulated } = outcome;
    const matching = await api.ok('GET fleet/devices', { hardware, only: 'rev=a' });
    expect([outcome.state, funnel.only, simulated.updated]).toEqual(['done', 'rev=a', matching.length]);
    expect(matching.length).toBeLessThan(20);

    const poll = async (labels) =>
      (await pawl(`device poll --hardware ${hardware} --deviceid d --labels ${labels}`)).json;
    expect(await poll('region=eu,rev=a')).toMatchObject({ status: 200, slots: [{ version: '2.0' }] });
    expect(await poll('region=eu,rev=c')).toEqual({ status: 404, slots: [] });
  });

  it.concurrent('cancels its plan at Ctrl-C, and can use that hardware again', async () => {
    // Too few bricks to stop the plan, and no success to advance it.
    const flags = 'simulate --hardware again --devices 1 --brick-rate 1 --steps 99,100';
    const program = sandbox.adopt(new Program([...PAWL, ...flags.split(' ')], server.env));
    await program.waitFor(/Rollout \d+ fails/);
    expect(await program.stop('SIGINT')).toBe(130);
    expect(JSON.parse(program.stdout)).toMatchObject({ ended: 'interrupted', state: 'cancelled' });

    expect(await simulate('--hardware again --devices 5')).toMatchObject({ funnel: { version: '3.0', updated: 5 } });
    expect((await pawl('simulate --hardware again --devices 4')).stderr).toMatch(/has 5 devices from an earlier/);
  });

  it.concurrent('with --no-rollout, takes what its user rolls out, and leaves that rollout alone', async () => {
    const flags = 'simulate --no-rollout --hardware by-hand --devices 20';
    const switchOn = () => sandbox.adopt(new Program([...PAWL, ...flags.split(' ')], server.env)).waitFor(/is polling/);
    const first = await switchOn();
    expect(await api.ok('GET firmware/list', { hardware: 'by-hand' })).toEqual([]);
    expect(await first.stop('SIGINT')).toBe(0);

    const firmware = '--hardware by-hand --slot rootfs --version 7.0';
    writeFileSync(sandbox.path('image'), '{"version": "7.0"}');
    await pawl(`upload ${firmware} ${sandbox.path('image')}`);
    const { id } = (await pawl(`rollout create ${firmware} --branch stable`)).json;
    await pawl(`rollout expand --rollout-id ${id} --percent 99`);

    const second = await switchOn();
    await eventually(async () => {
      const funnel = await api.ok('GET fleet/rollout', { rollout_id: id });
      expect(funnel).toMatchObject({ status: 'active', updated: funnel.eligible });
      expect(funnel.updated).toBeGreaterThan(0);
    });
    expect(await second.stop('SIGINT')).toBe(0);
  });

  it('gives up at its time limit', async () => {
    expect(await pawl('simulate --devices 5 --time-limit 1ms')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('The time limit of 1ms is up'),
    });
  });

  it('leaves real hardware alone', async () => {
    await api.ok('POST hardware/create', { hardware: 'real' });
    expect(await pawl('simulate --hardware real')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('No simulation made the hardware real'),
    });
    expect(await api.ok('GET firmware/list', { hardware: 'real' })).toEqual([]);
  });

  it('makes no hardware when the edge is out of reach', async () => {
    const { PAWL_UPDATER_PORT } = await sandbox.settings();
    const { stderr } = await runCli({ ...server.env, PAWL_UPDATER_PORT }, 'simulate --hardware unborn');
    expect(stderr).toMatch(/Devices need the Updater API/);
    expect((await api.ok('GET hardware/list')).map(({ hardware }) => hardware)).not.toContain('unborn');
  });

  it.each([
    ['simulate --devices 0', /from 1 to 20000/],
    ['simulate --fail-rate 30', /such as 0.3, or a percentage/],
    ['simulate --fail-rate 0.7 --brick-rate 40%', /add up to over 100%/],
    ['simulate --steps 50,10', /rising whole percents/],
    ['simulate --time-limit 90', /with a unit/],
    ['simulate --hardware a/b', /letters, digits/],
    ['simulate --no-rollout --fail-rate 0.3', /cannot be used with/],
    ['simulate --labels rev', /as rev=a:50,b:40,c:10/],
    ['simulate --labels rev=a,b --only rev=c', /--only matches no device/],
    ['simulate --labels rev=a,b --only rev=a --fault-only rev=b --fail-rate 1', /--fault-only matches no device/],
    ['simulate --fault-only rev=(', /at character 5/],
    ['simulate --fault-only rev=c', /needs a fault/],
    ['simulate --late-fault crashed', /needs --late-rate/],
    ['device poll --hardware real --deviceid d --labels rev!=c', /such as "region=eu,rev=c"/],
    ['device poll --hardware real --deviceid d --labels rev=a,rev=c', /each key once/],
    ['serve catalog --demo', /needs every service/],
  ])('refuses %s', async (line, cause) => {
    expect(await pawl(line)).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
  });
});

describeWith(['postgres', 'nats'], 'pawl serve --demo', () => {
  const sandbox = new Sandbox();
  afterAll(() => sandbox.close());

  it('starts a live fleet, says how to watch it, stops cleanly, and starts again', async () => {
    const first = await sandbox.serve(['--demo']);
    await first.program.waitFor(/npx pawl rollout status --rollout-id 1 --watch/);
    expect(first.program.output).toContain(`${first.storageUrl}/rollouts/1\n`);
    await eventually(async () => {
      const { json } = await runCli(first.env, 'fleet versions --hardware demo-1');
      expect(json.map(({ version }) => version)).toContain('2.0');
    });
    expect(await first.program.stop('SIGINT')).toBe(0);
    expect(first.program.output).not.toContain('went wrong');

    const second = await sandbox.serve(['--demo'], first.env);
    await second.program.waitFor(/400 virtual devices are polling as demo-2/);
    expect(await second.program.stop('SIGINT')).toBe(0);

    const plain = await sandbox.serve([], first.env);
    const { state } = await new Client(plain).ok('GET rollout/plan_status', { rollout_id: 1 });
    expect(['cancelled', 'done']).toContain(state);
  });

  it('stops a release that fails on one revision, names that, and goes on for the rest', async () => {
    const server = await sandbox.serve(['--demo'], { PAWL_DATA_DIR: sandbox.path('to-the-end') });
    const { output } = await server.program.waitFor(/The fleet goes on polling|went wrong/);
    expect(output).toMatch(/devices with rev=c failed[^]* the halt spared [1-9]/);

    const api = new Client(server);
    const funnel = (only) => api.ok('GET fleet/rollout', { rollout_id: 2, only });
    const { devices: others } = await api.ok('GET fleet/count', { hardware: 'demo-1', only: 'rev!=c' });
    expect(await funnel('rev!=c')).toMatchObject({ status: 'active', percent: 100, updated: others, failed: 0 });
    expect(await funnel('rev=c')).toMatchObject({ updated: 0 });
    expect(await api.ok('GET rollout/halts', { hardware: 'demo-1' })).toMatchObject([{ only: 'rev=c' }]);
  }, 300_000);
});
