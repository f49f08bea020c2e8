import { planSettingsOf } from '@pawl/api';
import { describeWith, eventually } from '@pawl/test-servers';
import { useFleet } from '../fleet.fixture.ts';
import { openFleetDatabase } from '../fleet.schema.ts';
import { LiveTargets } from '../live-targets.ts';
import { Decommissioner } from './decommissioner.ts';
import { Retention } from './retention.ts';

const LONG_AGO = Date.now() - 100 * 86_400_000;

describeWith(['postgres', 'nats'], 'forgetting devices', () => {
  const pawl = useFleet();
  let fleet, targets;
  beforeAll(async () => ([fleet, targets] = [await openFleetDatabase(pawl.log), new LiveTargets(pawl.log)]));

  const rows = (table) => fleet.db.selectFrom(table).selectAll().where('hardware', '=', pawl.hardware).execute();
  const devices = async () => (await rows('device')).map(({ deviceid }) => deviceid).sort();
  const attempts = async (rollout_id) =>
    (await pawl.api.ok('GET fleet/attempts', { rollout_id })).map(({ deviceid }) => deviceid);
  const funnel = (rollout_id) => pawl.api.ok('GET fleet/rollout', { rollout_id });
  const givenAbout = (deviceid, ...types) =>
    pawl.given(...types.map((type) => ({ type, data: { hardware: pawl.hardware, deviceid } })));

  describe('when they are decommissioned', () => {
    let decommissioner;
    const start = () => (decommissioner = new Decommissioner(pawl.log, fleet, targets)).onModuleInit();
    afterEach(() => decommissioner.onModuleDestroy());

    it('keeps every count right, after a restart and a replay too', async () => {
      const rollout_id = await pawl.givenRollout('2', 100);
      async function givenTelemetry() {
        await pawl.givenPolls(['gone'], { installed: '0', offered: rollout_id });
        await pawl.givenReport('gone', { rollout_id, state: 'FAILED', reason: 'BOOT_FAILED', fetched_bytes: 7 });
      }
      await pawl.givenPolls(['kept'], { installed: '1', offered: rollout_id });
      await givenTelemetry();
      const before = await funnel(rollout_id);
      expect(before).toMatchObject({ offered: 2, failed: 1 });
      const [{ position }] = await givenAbout('gone', 'device.decommissioned');
      async function expectForgotten() {
        await eventually(async () => expect(await devices()).toEqual(['kept']));
        expect(await rows('version_count')).toMatchObject([{ version: '1', devices: 1 }]);
        expect(await attempts(rollout_id)).toEqual([`(decommissioned ${position})`, 'kept']);
        expect(await funnel(rollout_id)).toEqual(before);
      }

      start();
      await expectForgotten();
      await givenTelemetry();
      await expectForgotten();
    });

    it('leaves alone what is heard after an unblock', async () => {
      await pawl.givenPolls(['unheard-since'], { installed: '1' }, LONG_AGO);
      for (const deviceid of ['unheard-since', 'back'])
        await givenAbout(deviceid, 'device.decommissioned', 'device.unblocked');
      await pawl.givenPolls(['back'], { installed: '1' }, Date.now() + 1000);
      start();
      await eventually(async () => expect(await devices()).toEqual(['back']));
    });
  });

  it('deletes what is long gone, but no trial, nothing of an unfinished rollout, and no count', async () => {
    const ids = [
      await pawl.givenRollout('1', 100),
      await pawl.givenRollout('2', 100),
      await pawl.givenRollout('3', 10),
    ];
    const [replaced, finished, unfinished] = ids;
    const many = Array.from({ length: 600 }, (_, n) => `gone-${n}`);
    await pawl.givenPolls([...many, 'trying', 'back'], { installed: '0', offered: replaced }, LONG_AGO);
    await pawl.givenPolls(['gone-0'], { installed: '0', offered: finished }, LONG_AGO);
    await pawl.givenPolls(['guarded'], { installed: '0', offered: unfinished }, LONG_AGO);
    await pawl.givenPolls(['back'], { installed: '1' });
    await fleet.db.updateTable('rollout_attempt').set({ stage: 'in_trial' }).where('deviceid', '=', 'trying').execute();
    const before = await Promise.all(ids.map(funnel));

    await new Retention(pawl.log, fleet, targets, 101).sweep();
    expect(await devices()).toHaveLength(603);

    await new Retention(pawl.log, fleet, targets, 99).sweep();
    expect(await devices()).toEqual(['back', 'guarded', 'trying']);
    expect(await Promise.all(ids.map(attempts))).toEqual([['back', 'trying'], ['gone-0'], ['guarded']]);
    expect(await Promise.all(ids.map(funnel))).toEqual(before);
    const counts = (await rows('version_count')).map(({ version, devices }) => [version, devices]);
    expect(Object.fromEntries(counts)).toEqual({ 0: 2, 1: 1 });
  });

  it('spares the failed and the silent that a reopened plan excuses', async () => {
    const ids = [await pawl.givenRollout('1', 100), await pawl.givenRollout('2', 100)];
    await pawl.givenRollout('3', 100);
    for (const offered of ids) {
      await pawl.givenPolls(['failed', 'in_trial', 'updated'], { installed: '0', offered }, LONG_AGO);
      const own = fleet.db.updateTable('rollout_attempt').where('rollout_id', '=', offered);
      await own.set((eb) => ({ stage: eb.ref('deviceid') })).execute();
    }
    const rollout = { rollout_id: ids[0], hardware: pawl.hardware, slot: 'rootfs', branch: 'stable', version: '1' };
    const baseline = { updated: 1, failed: 1, silent: 1, slices: [] };
    await pawl.given({ type: 'plan.set', data: { ...rollout, settings: planSettingsOf({}), baseline } });

    await new Retention(pawl.log, fleet, targets, 99).sweep();
    expect(await Promise.all(ids.map(attempts))).toEqual([['failed', 'in_trial'], ['in_trial']]);
  });
});
