import { evidenceInquiry, verdictsInquiry } from '@pawl/jetstream';
import { describeWith } from '@pawl/test-servers';
import { useFleet } from '../fleet.fixture.ts';

const HOUR_MS = 3_600_000;

describeWith(['postgres', 'nats'], "the fleet service's evidence", () => {
  const pawl = useFleet();
  let rollout_id;
  beforeEach(async () => {
    await pawl.givenRollout('1', 100);
    rollout_id = await pawl.givenRollout('2', 99);
  });
  const givenOffered = (deviceids, labels, at) =>
    pawl.givenPolls(deviceids, { installed: '1', offered: rollout_id }, at, { labels });
  const givenFailed = (deviceid) => pawl.givenReport(deviceid, { rollout_id, state: 'FAILED', reason: 'BOOT_FAILED' });
  const evidence = (rest) =>
    evidenceInquiry.ask(pawl.bus, { rollout_id, silence_ms: HOUR_MS, soak_ms: HOUR_MS, since: 0, ...rest });
  const slice = (label, value, devices, failed, in_trial = 0) => ({
    label,
    value,
    devices,
    failed,
    in_trial,
    silent: 0,
  });

  it('counts a device in the slices of its first offer', async () => {
    await givenOffered(['a', 'b', 'waiting'], { rev: 'c' });
    await givenOffered(['fine'], { rev: 'd' });
    await givenOffered(['a'], { rev: 'changed' });
    await givenFailed('a');
    await pawl.givenReport('b', { rollout_id, state: 'TRIAL' });
    await pawl.givenReport('fine', { rollout_id, state: 'UPDATED' });

    expect((await evidence()).slices).toEqual([slice('rev', 'c', 2, 1, 1), slice('pawl/version', '1', 3, 1, 1)]);
    expect(await verdictsInquiry.ask(pawl.bus, [rollout_id])).toMatchObject([{ begun: 3, slices: [[2, 0]] }]);
  });

  it('takes an offer that its report has overtaken, but not one that follows the failure', async () => {
    const before = Date.now();
    for (const deviceid of ['overtaken', 'retrying']) await givenFailed(deviceid);
    await givenOffered(['overtaken'], {}, before);
    await givenOffered(['retrying'], {}, Date.now() + 1);

    expect(await evidence()).toMatchObject({ failed: 2, slices: [slice('pawl/version', '1', 1, 1)] });
  });

  it('excuses old failures, their retries, and the stragglers of a named slice, and no others', async () => {
    await givenOffered(['old', 'new'], { rev: 'a' });
    await givenOffered(['straggler'], { rev: 'c' });
    await givenFailed('old');
    const reopened = { at: Date.now(), slices: [{ label: 'rev', value: 'c' }] };
    await givenOffered(['latecomer'], { rev: 'c' }, reopened.at + 1);
    for (const deviceid of ['old', 'straggler', 'new', 'latecomer']) await givenFailed(deviceid);

    expect(await evidence({ reopened })).toMatchObject({
      failed: 4,
      excused: { failed: 2, silent: 0 },
      slices: [slice('rev', 'a', 1, 1), slice('pawl/version', '1', 2, 2), slice('rev', 'c', 1, 1)],
    });
  });

  it('makes one comparison however often it is asked, and another after a reopening', async () => {
    await pawl.givenReport('a', { rollout_id, state: 'UPDATED' });
    const century = { silence_ms: 1e6 * HOUR_MS * 6, soak_ms: 1e6 * HOUR_MS * 6 };
    const look = async (watch_since) => (await evidence({ ...century, watch_since })).comparison?.look;

    expect(await Promise.all([look(1), look(1), look(1)])).toEqual([1, 1, 1]);
    expect([await look(2), await look(undefined)]).toEqual([2, undefined]);
  });

  it('takes a fleet that it has only just heard for unknown', async () => {
    await givenOffered(['a']);
    expect((await evidence()).next_bucket).toBeUndefined();
  });
});
