import { describeWith, eventually } from '@pawl/test-servers';
import * as fc from 'fast-check';
import { answers, expectProblem, runCli, usePawl } from './pawl.fixture.ts';

const DEVICES = ['007', 'kök-1', 'unit*7'];

const command = fc.record({
  verb: fc.constantFrom(
    ...'release release release expand expand expand expand pause resume move halt unhalt unhalt'.split(' '),
  ),
  branch: fc.constantFrom('stable', 'stable', 'testing'),
  deviceid: fc.constantFrom(...DEVICES),
  percent: fc.constantFrom(40, 70, 100, 100),
  stone: fc.nat(2),
});

describeWith(['postgres', 'nats'], 'explaining', () => {
  const pawl = usePawl();

  it.each([1, 2])(
    'agrees with what the edge answered at every position of a random history, with seed %d',
    async (seed) => {
      const { api, hardware, log } = pawl;
      const latest = {};
      const versions = [undefined];
      const answered = [];
      let round = 0;

      /** Each command is its own position, so the edge is asked after every one. */
      async function observe() {
        const { position } = await log.head();
        if (answered.at(-1)?.at === position) return;
        // A marker on another hardware shows when the edge has passed this position.
        await api.ok(`POST rollout/${round++ % 2 ? 'resume' : 'pause'}`, { rollout_id: marker.id });
        await answers(api, [`${hardware}-marker`, 'd'], round % 2 ? 204 : 'm');
        for (const deviceid of DEVICES) {
          for (const installed of new Set([undefined, versions.at(-1), versions.at(-3)])) {
            const { status, body } = await api.poll(
              hardware,
              deviceid,
              'rootfs',
              `${hardware}-rootfs/${installed ?? 'factory'}`,
            );
            answered.push({ at: position, deviceid, installed, answer: body?.slots?.[0].version ?? status });
          }
        }
      }

      await api.ok('POST hardware/create', { hardware: `${hardware}-marker` });
      const marker = await api.rollOut({ hardware: `${hardware}-marker`, version: 'm' }, 100);
      await api.signedHeaders(hardware, 'd');
      for (const [turn, { verb, branch, deviceid, percent, stone }] of (
        await fc.sample(command, { seed, numRuns: 45, unbiased: true })
      ).entries()) {
        const rollout_id = latest[branch] ?? 0;
        if (verb === 'release') {
          const { version } = await api.upload({ hardware, version: `v${turn}` });
          versions.push(version);
          await observe();
          latest[branch] = (
            await api.ok('POST rollout/create', {
              hardware,
              slot: 'rootfs',
              branch,
              version,
              stepping_stone: stone === 0,
            })
          ).id;
        } else if (verb === 'move') await api.ok('POST branch/add_device', { hardware, deviceid, branch });
        else if (verb === 'halt') await api.ok('POST rollout/halt', { hardware, branch });
        else if (verb === 'unhalt') await api.ok('POST rollout/release', { hardware, branch });
        else await api.send(`POST rollout/${verb}`, { rollout_id, ...(verb === 'expand' && { percent }) });
        await observe();
      }

      const kinds = new Set();
      for (const { at, deviceid, installed, answer } of answered) {
        const told = await api.ok('GET fleet/explain', {
          hardware,
          deviceid,
          slot: 'rootfs',
          at,
          ...(installed && { installed }),
        });
        expect({ at, deviceid, installed, answer: told.version ?? { hold: 204, unknown: 404 }[told.outcome] }).toEqual({
          at,
          deviceid,
          installed,
          answer,
        });
        kinds.add(told.hold ?? told.outcome);
      }
      expect(kinds.size).toBeGreaterThanOrEqual(3);
    },
  );

  it('names a halt, a stone and the past, by position or by time', async () => {
    const { api, hardware, log } = pawl;
    const explain = (query) => api.ok('GET fleet/explain', { hardware, deviceid: 'd', slot: 'rootfs', ...query });
    await api.rollOut({ hardware, version: 'stone' }, 100, { stepping_stone: true });
    const then = await log.newest('rollout.expanded');
    await eventually(() => expect(Date.now()).toBeGreaterThan(Date.parse(then.time)));
    await api.rollOut({ hardware, version: 'last' }, 100);
    expect(await explain({})).toMatchObject({
      outcome: 'offer',
      version: 'stone',
      stone: true,
      record: { version: 'last', created_by: 'admin' },
    });

    await api.ok('POST rollout/halt', { hardware, slot: 'rootfs', reason: 'boot loops' });
    await answers(api, [hardware, 'd'], 204);
    await answers(api, [hardware, 'd', 'appfs'], 404);
    expect(await explain({})).toMatchObject({ hold: 'halted', halt: { reason: 'boot loops', created_by: 'admin' } });

    for (const at of [then.position, then.time]) {
      expect(await explain({ at })).toMatchObject({
        position: then.position,
        version: 'stone',
        stone: false,
        halt: null,
      });
      const { json } = await runCli(pawl.server.env, `rollout target --hardware ${hardware} --at ${at}`);
      expect(json).toMatchObject([{ firmware: { version: 'stone' } }]);
    }
    expect(await explain({ at: '2001-01-01T00:00+02:00' })).toMatchObject({
      position: 0,
      outcome: 'unknown',
      bucket: null,
    });
    for (const [at, detail] of [
      ['2026-05-01T09:00', /with its zone/],
      ['yesterday', /position in the log/],
      [1e9, /past the end/],
    ]) {
      expectProblem(await api.send('GET rollout/target', { hardware, at }), 400, 'bad-parameter', detail);
    }
  });
});
