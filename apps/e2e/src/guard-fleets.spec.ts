import { bucketOf } from '@pawl/rules';
import { describeWith, eventually } from '@pawl/test-servers';
import { answers, runCli, usePawl } from './pawl.fixture.ts';

describeWith(['postgres', 'nats'], 'the guard, with devices that poll and report', () => {
  const pawl = usePawl();
  let api, hardware, rollout_id, seed, named;
  let seq = 0;
  beforeEach(async () => {
    ({ api, hardware } = pawl);
    await api.rollOut({ hardware, slot: 'rootfs', version: '1' }, 100);
    ({ id: rollout_id, seed } = await api.rollOut({ hardware, slot: 'rootfs', version: '2' }, 0));
    named = 0;
  });

  /** New ids whose buckets are from `from` up to `to`. */
  function devices(count, from, to) {
    const ids = [];
    while (ids.length < count) {
      const bucket = bucketOf(`d${++named}`, seed);
      if (bucket >= from && bucket < to) ids.push(`d${named}`);
    }
    return ids;
  }

  const pollOf = (id, tokens = '', version = 1) => [
    hardware,
    id,
    'rootfs',
    `${hardware}-rootfs/${version} pawl-agent/a ${tokens}`.trim(),
  ];
  const poll = (ids, ...rest) => Promise.all(ids.map((id) => api.poll(...pollOf(id, ...rest))));
  const offer = (ids, tokens) => Promise.all(ids.map((id) => answers(api, pollOf(id, tokens), '2')));
  const report = (ids, state) => {
    const failure = state === 'FAILED' ? { reason: 'BOOT_FAILED', detail: '' } : undefined;
    const reports = [{ seq: ++seq, slot: 'rootfs', version: '2', state, failure }];
    return Promise.all(ids.map((id) => api.report(hardware, id, { instance: 'a', reports })));
  };
  /** The devices in `polling` keep Pawl hearing the fleet meanwhile. */
  const planBecomes = (expected, polling = () => undefined) =>
    eventually(async () => {
      await polling();
      const status = await api.ok('GET rollout/plan_status', { rollout_id });
      expect(status).toMatchObject(expected);
      return status;
    });
  const detail = (pattern) => ({ detail: expect.stringMatching(pattern) });

  it('stops for one revision, and goes on for the rest by the commands that it prints, still guarded', async () => {
    await api.ok('POST rollout/plan', { rollout_id, steps: '50,100', max_failure_rate: 0.1 });
    const [good, bad, stragglers, later] = [80, 10, 10, 2].map((count) => devices(count, 0, 50));
    await offer(good, '+rev/b');
    await offer([...bad, ...stragglers], '+rev/c');
    await report(good, 'UPDATED');
    await report(bad, 'FAILED');

    const { commands, evidence } = await planBecomes({
      state: 'stopped',
      ...detail('10 of 10 devices with rev=c failed, and 0 of the 80 others'),
    });
    expect(evidence).toMatchObject({ slice: { label: 'rev', value: 'c' }, commands });
    for (const command of commands) {
      const env = { PAWL_URL: pawl.server.storageUrl, PAWL_TOKEN: api.token };
      expect(await runCli(env, command.replace('pawl ', ''))).toMatchObject({ code: 0 });
    }
    await offer(later, '+rev/b');
    expect((await api.poll(...pollOf(bad[0], '+rev/c'))).status).toBe(204);

    await report([...bad, ...stragglers], 'FAILED');
    await planBecomes({ state: 'waiting', evidence: { failed: 20, failures: 0 } });

    const more = devices(2, 0, 50);
    await offer(more, '+rev/b');
    await report([...later, ...more], 'FAILED');
    await planBecomes({ state: 'stopped', ...detail('4 of 4 devices failed since it was resumed') });
  });

  it('takes the remaining steps after a resume', async () => {
    await api.ok('POST rollout/plan', { rollout_id, steps: '50,100', soak_ms: 1000 });
    const bad = devices(2, 0, 50);
    await offer(bad);
    await report(bad, 'FAILED');
    await planBecomes({ state: 'stopped' });

    await api.ok('POST rollout/resume', { rollout_id });

    await planBecomes({ state: 'done', ...detail('reached 100%') }, () => poll(bad));
  });

  it('stops firmware whose devices fail their health check after they have accepted it', async () => {
    const [reached, others] = [devices(25, 0, 50), devices(25, 50, 100)];
    await api.ok('POST rollout/plan', { rollout_id, steps: '50', soak_ms: 6000 });
    await offer(reached, 'pawl-health/ok');
    await poll(others, 'pawl-health/ok');
    await report(reached, 'UPDATED');
    await planBecomes({ state: 'done', evidence: { updated: 25 } });

    await poll(reached, 'pawl-health/bad', 2);

    await planBecomes({
      state: 'stopped',
      ...detail('failed their health check after accepting it, against 0 of the 25'),
    });
  });

  it('takes no empty step with five devices, and counts their bricks as silent', async () => {
    const [bricks, others] = [devices(2, 10, 50), devices(3, 50, 100)];
    await poll([...bricks, ...others]);
    await eventually(async () => expect(await api.ok('GET fleet/devices', { hardware })).toHaveLength(5));
    // Pawl knows a fleet once it has heard it for as long as the silence.
    const start_at = Date.now() + 3000;
    await api.ok('POST rollout/plan', { rollout_id, silence_ms: 3000, start_at });
    const first = (await planBecomes(detail('step to 100% waits'), () => poll(others))).evidence;
    expect(first).toMatchObject({ eligible: 2 });

    await offer(bricks);
    await report(bricks, 'STAGED');

    await planBecomes({ state: 'stopped', ...detail('2 of 2 devices failed or fell silent') }, () => poll(others));
    const history = await api.ok('GET rollout/history', { hardware });
    const percents = history.filter(({ id, status }) => id === rollout_id && status === 'active');
    expect(percents.map(({ percent }) => percent)).toEqual([50]);
  });
});
