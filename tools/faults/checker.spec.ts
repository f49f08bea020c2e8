import { chainHash, LOG_START } from '@pawl/events';
import { check } from './checker.ts';

const hardware = 'board';
const scope = { hardware, slot: 'rootfs', branch: 'stable' };

function release(n) {
  const firmware = { hardware, slot: 'rootfs', version: `v${n}`, version_seq: n, epoch: 0 };
  const rollout = { ...scope, rollout_id: n, version: `v${n}` };
  return [
    { type: 'firmware.registered', data: firmware },
    { type: 'rollout.created', data: { ...rollout, ...firmware, seed: 's', stepping_stone: false } },
    { type: 'rollout.expanded', data: { ...rollout, percent: 100 } },
  ];
}

/** Command n is sent at n seconds, and acknowledged 10 ms later. So v1 is out at 4 s, v2 at 7 s, and paused at 8 s. */
const EVENTS = [
  { type: 'hardware.created', data: { hardware } },
  ...release(1),
  ...release(2),
  { type: 'rollout.paused', data: { ...scope, rollout_id: 2, version: 'v2', percent: 100 } },
];
const PAUSE = EVENTS.at(-1);

function logOf(events) {
  let previous = LOG_START;
  const log = events.map((event, index) => {
    const placed = { ...event, position: index + 1 };
    return (previous = { ...placed, hash: chainHash(previous.hash, placed) });
  });
  return { log, copy: log.map(({ hash }) => hash) };
}

const attempt = (sentAt, status, code) => ({ sentAt, endedAt: sentAt + 10, status, code });

/** `answer` is a version or a status. */
function poll(sentAt, answer, installed) {
  const told = typeof answer === 'string' ? { status: 200, offered: answer } : { status: answer };
  return { sentAt, endedAt: sentAt + 10, hardware, deviceid: 'd', installed, ...told };
}

function soundHistory() {
  const commands = EVENTS.map((effect, index) => {
    const only = attempt((index + 1) * 1000, 200);
    return { hardware, effect, attempts: [only], acknowledgedAt: only.endedAt };
  });
  const polls = [poll(100, 0), poll(200, 503), poll(500, 404), poll(4500, 'v1'), poll(7500, 'v2'), poll(8500, 204)];
  return {
    seed: 1,
    maxStalenessMs: 3000,
    commands,
    edges: [{ name: 'edge', startedAt: 0, polls, absences: [], lastPolls: [poll(20_000, 204)] }],
    faults: [{ name: 'kill', startedAt: 1, endedAt: 2, recoveredAt: 3 }],
    restores: [],
    cutOffs: [],
    wipes: [],
    reports: [{ name: 'r/slot', sentAt: 5000, endedAt: 5010 }],
    storedReports: ['r/slot'],
    sightings: [],
    ddiFailures: [],
    mishaps: [],
    ...logOf(EVENTS),
    views: [{ hardware, firmware: ['v1', 'v2'], rolloutRecords: 5, devicesListed: 1, devicesCounted: 1 }],
  };
}

function verdict(change) {
  const history = soundHistory();
  change(history);
  return check(history).map(({ property, detail }) => `${property}: ${detail}`);
}

const answering =
  (...polls) =>
  ({ edges: [edge] }) =>
    (edge.polls = polls);

/** The database is behind from 4.5 s to 7.9 s. The pause is refused in that time, and the edge comes to hold. */
function restore(history) {
  history.restores.push({ from: 4500, until: 7900, position: 4 });
  history.commands.splice(4, 3);
  history.commands.at(-1).attempts.unshift(attempt(7700, 503, 'log-behind'));
  history.edges[0].polls = [poll(7400, 'v2'), poll(7600, 204), poll(7800, 204), poll(7895, 'v2')];
}

/** A device is moved, moved back and moved again. Each move is given as its attempts, and the events that it leaves. */
const moving =
  (...moves) =>
  (history) => {
    const added = { type: 'branch.devices_added', data: { hardware, branch: 'testing', deviceids: ['e'] } };
    const removed = { type: 'branch.device_removed', data: { hardware, deviceid: 'e' } };
    const events = [...EVENTS];
    for (const [failures, count] of moves) {
      const sent = { hardware, repeats: true, acknowledgedAt: 9010 };
      history.commands.push(
        { ...sent, effect: added, attempts: [...failures, attempt(9000, 200)] },
        { ...sent, effect: removed, attempts: [attempt(9000, 200)] },
      );
      events.push(...Array(count).fill(added), removed);
    }
    Object.assign(history, logOf(events));
  };
/** Each is an action's id, and what else differs from v1 for one device. */
const sighting =
  (...seen) =>
  (history) =>
    (history.sightings = seen.map(([id, rest], at) => ({ device: 'board/h', id, at, version: 'v1', ...rest })));
const UNHEARD = attempt(8900, 0, 'ECONNRESET');
const UNSENT = attempt(8900, 0, 'ECONNREFUSED');

describe('the checker passes', () => {
  it.each([
    ['a sound history', () => undefined],
    ['an answer that is old, but within the staleness limit', answering(poll(9900, 'v1'), poll(10_900, 'v2'))],
    ['an answer to a command that is not yet acknowledged', answering(poll(6995, 'v2'))],
    ['a hold at any time', answering(poll(4500, 204))],
    [
      'no answer from an edge that is frozen',
      ({ edges: [edge] }) =>
        Object.assign(edge, { polls: [poll(4500, 'v1'), poll(4600, 0)], absences: [{ from: 4605, until: 5000 }] }),
    ],
    [
      'a command that is repeated through an outage',
      ({ commands }) => commands[1].attempts.unshift(attempt(1500, 503)),
    ],
    [
      '"it exists" for a repeat of what got through unheard',
      ({ commands }) => (commands[0].attempts = [attempt(900, 0), attempt(1000, 409, 'hardware-exists')]),
    ],
    ['an event for each attempt of a move that may have got through', moving([[UNHEARD], 2], [[], 1])],
    [
      'an offer from an edge that is cut off, within the staleness limit',
      ({ cutOffs }) => cutOffs.push({ from: 4600, until: 9000 }),
    ],
    ['an offer while another edge is cut off', ({ cutOffs }) => cutOffs.push({ edge: 'other', from: 0, until: 9000 })],
    [
      'a report that a wipe took',
      (history) => Object.assign(history, { storedReports: [], wipes: [{ from: 5005, until: 6000 }] }),
    ],
    ['a new action after a verdict that got no answer', sighting([1, { closing: 'sent' }], [1], [2])],
    ['a restore that is noticed', restore],
  ])('%s', (_, change) => expect(verdict(change)).toEqual([]));
});

describe('the checker catches', () => {
  it.each([
    [
      'an acknowledged command that is not in the log',
      (history) => Object.assign(history, logOf(EVENTS.slice(0, -1))),
      /^command-lost: rollout.paused .* was acknowledged/,
    ],
    [
      'commands that took effect out of their order',
      (history) => Object.assign(history, logOf([...EVENTS.slice(0, -2), PAUSE, EVENTS.at(-2)])),
      /^command-lost: rollout.paused/,
    ],
    ['a broken hash chain', ({ log }) => (log[2].actor = 'eve'), /^command-lost: Event 3 was altered/],
    ['an image that is gone', ({ views }) => views[0].firmware.pop(), /^command-lost: board has 1 sound images/],
    [
      'a report that was lost well before a wipe',
      (history) => Object.assign(history, { storedReports: [], wipes: [{ from: 5500, until: 6000 }] }),
      /^report-lost: r\/slot/,
    ],
    ['a table that missed an event', ({ views }) => views[0].rolloutRecords--, /^command-lost: board has 4 rollout/],

    [
      'a repeated command that is in the log twice',
      (history) => {
        history.commands.at(-1).attempts.unshift(attempt(7900, 0));
        Object.assign(history, logOf([...EVENTS, PAUSE]));
      },
      /^applied-twice: The log has rollout.paused .* 2 times/,
    ],
    [
      'a move made twice, though an earlier one was repeated',
      moving([[UNHEARD], 1], [[], 2]),
      /^applied-twice: .* 2 times/,
    ],
    [
      'a move made twice, though a later one was repeated',
      moving([[], 2], [[UNHEARD], 1]),
      /^applied-twice: .* 2 times/,
    ],
    ['a move made twice after a refused connection', moving([[UNSENT], 2]), /^applied-twice: .* 2 times/],
    ['an event that JetStream has twice', ({ copy }) => copy.push(copy.at(-1)), /^applied-twice: JetStream/],
    ['a table that took an event twice', ({ views }) => views[0].rolloutRecords++, /^applied-twice: board has 6/],
    ['a device that is counted twice', ({ views }) => views[0].devicesCounted++, /^applied-twice: board has 2 devices/],

    ['a 500', ({ commands }) => commands[1].attempts.unshift(attempt(1500, 500)), /^wrong-refusal: .* 500/],
    ['a refusal of a first attempt', ({ commands }) => (commands[0].attempts[0].status = 409), /^wrong-refusal/],
    [
      '"it exists" after nothing but a refused connection',
      ({ commands }) => (commands[0].attempts = [UNSENT, attempt(1000, 409, 'hardware-exists')]),
      /^wrong-refusal/,
    ],
    [
      'a false alarm of a restore',
      ({ commands }) => commands[1].attempts.unshift(attempt(1500, 503, 'log-behind')),
      /^wrong-refusal: .* log-behind/,
    ],
    [
      'an alarm that is repeated long after its restore',
      (history) => {
        restore(history);
        history.restores[0].recoveredAt = 7920;
        history.commands.at(-1).attempts.splice(1, 0, attempt(7950, 503, 'log-behind'));
      },
      /^wrong-refusal: .* log-behind/,
    ],

    ['a downgrade', answering(poll(7005, 'v1', 'v2')), /^downgrade: .* v1, though it runs v2/],
    ['an offer of a version that the log lacks', answering(poll(7500, 'v9', 'v1')), /^downgrade/],

    ['an offer before its command was sent', answering(poll(6500, 'v2')), /^wrong-answer/],
    ['an offer long after its pause', answering(poll(11_100, 'v2')), /^wrong-answer/],
    ['an edge that goes back in the log', answering(poll(7500, 'v2'), poll(7600, 'v1')), /^wrong-answer: At 7600/],
    [
      'a new edge that answers before it has caught up',
      ({ edges: [edge] }) => Object.assign(edge, { startedAt: 8100, polls: [poll(8200, 'v2')] }),
      /^wrong-answer/,
    ],
    [
      'an offer from an edge that has long been cut off',
      ({ cutOffs }) => cutOffs.push({ from: 4400, until: 9000 }),
      /^wrong-answer: At 7500 .* cut off/,
    ],
    [
      'an offer from the one edge that is cut off',
      ({ cutOffs }) => cutOffs.push({ edge: 'edge', from: 4400, until: 9000 }),
      /^wrong-answer: At 7500 .* cut off/,
    ],
    ['a 404 for a device that has a target', answering(poll(7500, 404)), /^wrong-answer/],
    ['a 503 from an edge that was ready', answering(poll(4500, 'v1'), poll(4600, 503)), /^wrong-answer: .* 503/],
    ['no answer from a running edge', answering(poll(4500, 'v1'), poll(4600, 0)), /^wrong-answer: .* nothing/],

    [
      'a restored log that takes a command',
      (history) => [restore(history), history.commands.at(-1).attempts.push(attempt(7750, 200))],
      /^restore-unnoticed: A restored log took/,
    ],
    [
      'a restore that nobody is told of',
      (history) => [restore(history), history.commands.at(-1).attempts.shift()],
      /^restore-unnoticed: No command was told/,
    ],
    [
      'an edge that goes on offering after a restore, though its last answer is a hold',
      (history) => [restore(history), (history.edges[0].polls[1] = poll(7600, 'v2'))],
      /^restore-unnoticed: At 7600 ms, edge told board\/d v2/,
    ],

    ['a new id for an open action', sighting([1], [2]), /^unstable-action: .* though 1 was open/],
    ['a closed action that comes back', sighting([1, { closing: 'acknowledged' }], [1]), /^unstable-action: .* closed/],
    ['one id for two versions', sighting([1], [1, { version: 'v2' }]), /^unstable-action: .* v1, v2/],
    ['one id for two devices', sighting([1], [1, { device: 'board/i' }]), /^unstable-action: .* board\/i/],
    ['a 500 for a DDI device', ({ ddiFailures }) => ddiFailures.push('hawkbit failed'), /^wrong-refusal: hawkbit/],

    ['a fault with no recovery', ({ faults }) => delete faults[0].recoveredAt, /^no-recovery: .*"kill"/],
    ['a process that ended by itself', ({ mishaps }) => mishaps.push('fleet ended'), /^no-recovery: fleet ended/],
    ['a copy that was not refilled', ({ copy }) => copy.pop(), /^no-recovery: JetStream differs/],
    ['an edge that stays behind', ({ edges }) => (edges[0].lastPolls = [poll(20_000, 'v2')]), /^no-recovery: .* head/],
  ])('%s', (_, change, expected) => expect(verdict(change)).toContainEqual(expect.stringMatching(expected)));
});
