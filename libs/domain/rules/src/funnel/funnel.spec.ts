import * as fc from 'fast-check';
import { afterPoll, afterReport, newAttempt } from './attempt.ts';
import { deviceAfterPoll, deviceAfterReports, newDevice } from './device.ts';
import { heardSince, isLive, silenceCutoff } from './hearing.ts';

/** Steps are "STATE" or "STATE:REASON". */
const reports = (steps) =>
  steps.split(' ').map((step, index) => {
    const [state, reason] = step.split(':');
    return { seq: index + 1, slot: 'rootfs', version: '2', state, failure: reason && { reason, detail: '' } };
  });
const after = (list) => list.reduce((attempt, report) => afterReport(attempt, 'a', report, 1000), newAttempt(0));

describe('an attempt', () => {
  it.each([
    ['WRITING CANDIDATE', 'downloading', ''],
    ['WRITING WRITING:DOWNLOAD_FAILED', 'downloading', 'DOWNLOAD_FAILED'],
    ['STAGED TRIAL', 'in_trial', ''],
    ['STAGED FAILED:BOOT_FAILED', 'failed', 'BOOT_FAILED'],
    ['TRIAL REJECTED:A_REASON_OF_A_LATER_AGENT', 'failed', 'A_REASON_OF_A_LATER_AGENT'],
    ['WRITING:A_REASON_OF_A_LATER_AGENT', 'downloading', 'A_REASON_OF_A_LATER_AGENT'],
    ['WRITING FAILED:NO_SPACE', 'offered', 'NO_SPACE'],
    ['CANDIDATE:INSTALL_FAILED', 'failed', 'INSTALL_FAILED'],
    ['TRIAL FAILED:SERVER_UNREACHABLE', 'offered', 'SERVER_UNREACHABLE'],
    ['STAGED FAILED:INTERRUPTED', 'offered', 'INTERRUPTED'],
    ['FAILED:DIGEST_MISMATCH WRITING STAGED', 'failed', 'DIGEST_MISMATCH'],
    ['CANDIDATE:INSTALL_FAILED STAGED TRIAL UPDATED', 'updated', ''],
    ['UPDATED FAILED:FELL_BACK', 'failed', 'FELL_BACK'],
    ['TRIAL UPDATED:VERSION_MISMATCH', 'updated', 'VERSION_MISMATCH'],
    ['UPDATED READY', 'updated', ''],
  ])('after %s is %s', (steps, stage, reason) => expect(after(reports(steps))).toMatchObject({ stage, reason }));

  it('ends the same in whatever order, and however often, its reports come', () => {
    const list = reports('WRITING CANDIDATE STAGED TRIAL REJECTED:UNHEALTHY FAILED:UNHEALTHY');
    const orders = fc.shuffledSubarray([...list, ...list], { minLength: 12 });
    return fc.assert(
      fc.property(orders, (order) => void expect(after(order)).toEqual(after(list))),
      { seed: 1 },
    );
  });

  it('keeps a failure that its retry has overtaken', () => {
    expect(after(reports('FAILED:DIGEST_MISMATCH WRITING').toReversed()).stage).toBe('failed');
  });

  it('starts counting again for a device that has lost its state, but not for a late report from before', () => {
    const lost = afterReport(after(reports('WRITING CANDIDATE STAGED')), 'b', reports('UPDATED')[0], 2000);
    expect(afterReport(lost, 'a', reports('WRITING CANDIDATE STAGED TRIAL')[3], 1500).stage).toBe('updated');
  });

  it('keeps the highest count of bytes, in any order of reports and from any instance', () => {
    const counts = [0, 40, undefined, 90, 90, undefined];
    const list = reports('WRITING FAILED:DIGEST_MISMATCH WRITING STAGED TRIAL UPDATED').flatMap((report, index) => [
      { instance: 'a', report: { ...report, fetched_bytes: counts[index] } },
      { instance: 'b', report: { ...report, fetched_bytes: index } },
    ]);
    const hear = (attempt, { instance, report }) => afterReport(attempt, instance, report, 1000);
    return fc.assert(
      fc.property(fc.shuffledSubarray([...list, ...list], { minLength: 24 }), (order) => {
        expect(order.reduce(hear, newAttempt(0)).fetched_bytes).toBe(90);
      }),
      { seed: 1 },
    );
  });

  it('tells no bytes from no word of them, and keeps them through a poll', () => {
    const [report] = reports('READY:NO_SPACE');
    const none = after([{ ...report, fetched_bytes: 0 }]);
    const polled = afterPoll(none, { runsIt: true, reports: false }, 5000);
    expect([after([report]), none, polled].map(({ fetched_bytes }) => fetched_bytes)).toEqual([null, 0, 0]);
  });

  it('is a success by a poll only for a device with no agent', () => {
    expect(afterPoll(newAttempt(0), { runsIt: true, reports: false }, 5).stage).toBe('updated');
    expect(afterPoll(after(reports('TRIAL')), { runsIt: true, reports: true }, 9000)).toMatchObject({
      stage: 'in_trial',
      heard_at: 9000,
    });
  });

  it('is taken back by a later poll from another version, and not by an earlier one that comes late', () => {
    const poll = (at) => afterPoll(after(reports('UPDATED')), { runsIt: false, reports: true }, at);
    expect([poll(900).stage, poll(9000)]).toMatchObject(['updated', { stage: 'offered', reason: 'REVERTED' }]);
  });
});

describe('a device', () => {
  /** Polls are "version" or "version@instance"; "!" is a report. */
  const heard = (steps) =>
    steps.split(' ').reduce((device, step, index) => {
      if (step === '!') return deviceAfterReports(device, 'a', [{ ...reports('TRIAL')[0], seq: index + 1 }], index + 1);
      const [installed, instance] = step.split('@');
      return deviceAfterPoll(device, { at: index + 1, instance, slots: [{ slot: 'rootfs', installed }] });
    }, newDevice());

  it.each(['1@a 1@b 1@a', '1 2 1 2 1'])('that polls %s is two devices', (steps) =>
    expect(heard(steps).shared_at).toBeDefined(),
  );

  it.each(['1@a 1@b 1@c', '1 2 1', '1@a ! 2@a ! 1@a ! 2@a ! 1@a ! 2@a'])('that polls %s is one', (steps) => {
    expect(heard(steps).shared_at).toBeUndefined();
  });

  it('keeps the newest version when an older poll comes late', () => {
    const late = deviceAfterPoll(heard('1 1 2'), { at: 2, slots: [{ slot: 'rootfs', installed: '1' }] });
    expect([late.slots.rootfs.installed, late.last_seen]).toEqual(['2', 3]);
  });

  it("can't grow without bound", () => {
    const slots = Array.from({ length: 100 }, (_, n) => ({ slot: n ? `s${n}` : 'constructor' }));
    expect(Object.keys(deviceAfterPoll(newDevice(), { at: 1, slots }).slots)).toHaveLength(32);
  });
});

describe('with a silence window of 100', () => {
  const spans = (text) =>
    text.split(' ').map((span) => ({ first: Number(span.split('-')[0]), last: Number(span.split('-').at(-1)) }));

  it.each([
    ['1000-1300', 1200],
    ['1000 1025 1050 1075 1100 1125', 1025],
    ['1000-1090 5000-5090', 0],
    ['1000-1300 5000-5099', 1200],
    ['1000-1300 5000-5100', 5000],
  ])('hearing %s makes silent whoever was last heard before %d', (text, cutoff) =>
    expect(silenceCutoff(spans(text), 100)).toBe(cutoff),
  );

  it('a small fleet may have longer gaps, though not one as long as the silence', () => {
    expect([false, true].map((isSmall) => silenceCutoff(spans('1000 1060 1120'), 100, isSmall))).toEqual([0, 1020]);
    expect(silenceCutoff(spans('1000 1080 1160'), 100, true)).toBe(0);
  });

  it('an outage is not live, and adds little to a soak', () => {
    expect([isLive(spans('0-50'), 100, 75), isLive(spans('0-50'), 100, 76), isLive([], 100, 0)]).toEqual([
      true,
      false,
      false,
    ]);
    expect(heardSince(spans('0-50 9000-9010'), 100, 20)).toBe(30 + 25 + 10);
  });
});
