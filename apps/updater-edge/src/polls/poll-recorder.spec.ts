import { RecentPolls } from '@pawl/edge-kit';
import { deviceAfterPoll, newDevice, TargetIndex } from '@pawl/rules';
import { eventually } from '@pawl/test-servers';
import { parsePoll } from './poll.ts';
import { PollRecorder } from './poll-recorder.ts';
import { ReportQuota } from '../reports/report-quota.ts';

const LONGEST = 'h'.repeat(64);

const poll = (deviceid, userAgent, hardware = 'board') =>
  parsePoll(`?hardware=${hardware}&deviceid=${deviceid}&slots=rootfs`, userAgent);

async function messagesFor(polls) {
  const targets = new TargetIndex();
  for (const hardware of ['board', LONGEST]) targets.apply({ type: 'hardware.created', data: { hardware } });
  const messages = [];
  const recorder = new PollRecorder(targets, { publish: async (_type, data) => void messages.push(data) });
  for (const one of polls) recorder.record(one, [], 0);
  recorder.flushes.start();
  await eventually(() => expect(messages).not.toEqual([]));
  await recorder.flushes.stop();
  return messages;
}

const published = async (polls) => (await messagesFor(polls)).flatMap((message) => message.polls);

it.each([1, 2, 16])('fits polls for %i slots into NATS messages, whatever their names', async (count) => {
  const slots = Array.from({ length: count }, (_, n) => String(n).padEnd(64, 's'));
  const agent = [`pawl-agent/${'a'.repeat(32)}`, ...slots.map((slot) => `${LONGEST}-${slot}/${'"'.repeat(128)}`)].join(
    ' ',
  );
  const polls = Array.from({ length: 2000 }, (_, n) =>
    parsePoll(`?hardware=${LONGEST}&deviceid=${String(n).padEnd(256, '"')}&slots=${slots}`, agent),
  );
  const messages = await messagesFor(polls);
  expect(messages.flatMap((message) => message.polls)).toHaveLength(2000);
  // The rest is for the envelope, and the ids of keys and rollouts.
  expect(Math.max(...messages.map((message) => JSON.stringify(message).length))).toBeLessThan(0.85 * 2 ** 20);
});

it('keeps a bounded number of polls between two flushes', async () => {
  expect(await published(Array.from({ length: 60_000 }, (_, n) => poll(`d${n}`)))).toHaveLength(50_000);
});

it('keeps one poll of a device that floods, and none of an unknown hardware', async () => {
  const flood = Array.from({ length: 1000 }, (_, n) => poll('d', `pawl-agent/x board-rootfs/${n}`));
  expect(await published([...flood, poll('e', '', 'other')])).toMatchObject([
    { deviceid: 'd', instance: 'x', slots: [{ installed: '999' }] },
  ]);
});

describe('a device that polls again before its offer is published', () => {
  // Version N belongs to rollout N.
  const targets = { knows: () => true, rolloutOf: (_hardware, _device, _slot, version) => Number(version) };
  const hear = (recorder, installed, offered) =>
    recorder.record(
      poll('d', `board-rootfs/${installed}`),
      offered ? [{ slot: 'rootfs', version: String(offered), version_seq: offered }] : [],
      1000,
    );

  /** `duringOutage` come while a first attempt to publish fails. */
  async function told(before, duringOutage) {
    const polls = [];
    let outage = duringOutage;
    const publish = async (_type, data) => {
      if (!outage) return void polls.push(...data.polls);
      for (const one of outage) hear(recorder, ...one);
      outage = undefined;
      throw new Error('NATS is away');
    };
    const recorder = new PollRecorder(targets, { publish });
    for (const one of before) hear(recorder, ...one);
    recorder.flushes.start();
    await eventually(() => expect(polls).not.toEqual([]));
    await recorder.flushes.stop();
    expect(polls.reduce(deviceAfterPoll, newDevice()).slots.rootfs.installed).toBe(polls.at(-1).slots[0].installed);
    return polls.map(
      ({ slots: [{ installed, offered }] }) => `runs ${installed}${offered ? `, offered ${offered}` : ''}`,
    );
  }

  it('keeps the offer when a pause withdraws it', async () => {
    expect(await told([[1], [1, 2], [1]])).toEqual(['runs 1, offered 2', 'runs 1']);
  });

  it('keeps each offer, in order, through an outage', async () => {
    expect(await told([[1, 2]], [[2], [2, 3], [3]])).toEqual(['runs 1, offered 2', 'runs 2, offered 3', 'runs 3']);
  });

  it('keeps an offer once, however often it comes and goes', async () => {
    const flood = Array.from({ length: 1000 }, (_, n) => (n % 2 ? [2] : [1, 2]));
    expect(await told(flood)).toEqual(['runs 1, offered 2', 'runs 2']);
  });
});

it('passes over a repeat for up to five minutes, and never a change', () => {
  const recent = new RecentPolls();
  const news = [
    recent.isNews(poll('d', 'a'), 1, 0),
    recent.isNews(poll('d', 'a'), 1, 0),
    recent.isNews(poll('d', 'b'), 1, 0),
  ];
  expect([...news, recent.isNews(poll('d', 'b'), 2, 0), recent.isNews(poll('d', 'b'), 2, 300_000)]).toEqual([
    true,
    false,
    true,
    true,
    true,
  ]);
});

it('lets a device report 30 times a minute', () => {
  const quota = new ReportQuota();
  expect(Array.from({ length: 40 }, () => quota.take('d', 0)).filter(Boolean)).toHaveLength(30);
  expect([quota.take('e', 1), quota.take('d', 60_000)]).toEqual([true, true]);
});

it('remembers every one of 100,000 devices', () => {
  const recent = new RecentPolls();
  const round = () =>
    Array.from({ length: 100_000 }, (_, n) => recent.isNews(poll(`unit-${n}`), 1, 0)).filter(Boolean).length;
  expect(round()).toBe(100_000);
  expect(round()).toBeLessThan(20);
});
