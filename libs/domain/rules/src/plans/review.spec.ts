import { eventSchemas } from '@pawl/events';
import * as fc from 'fast-check';
import { Refusal } from '../refusal.ts';
import { create, expand, pause, resume, worldAfter } from '../world.fixture.ts';
import { BAD, cancel, HOUR, look, MONDAY_NOON, personPauses, plan, planned, review, underWay } from './plan.fixture.ts';
import { planOf } from './plan.ts';
import { evidenceNeeded } from './review.ts';

const step =
  (type) =>
  (percent, evidence = {}) => [{ type, data: { percent, evidence } }];
const [expanded, paused] = ['rollout.expanded', 'rollout.paused'].map(step);
const halt = (scope) => ({ halts: [{ hardware: 'board', ...scope }] });

function expectIdle({ state, detail, events = [] }, expectedState, pattern) {
  expect({ state, detail, events }).toEqual({
    state: expectedState,
    detail: expect.stringMatching(pattern),
    events: [],
  });
}

describe('the first step', () => {
  it('needs no success, only a fleet service to guard it', () => {
    const world = worldAfter(create(), plan());
    expectIdle(review(world, { evidence: null }), 'waiting', /fleet service/);
    expect(review(world, { evidence: { live: false, updated: 0 } }).events).toMatchObject(
      expanded(1, { offered: 0, p_value: 1 }),
    );
  });

  it('waits for its start time', () => {
    const world = worldAfter(create(), plan({ start_at: MONDAY_NOON }));
    expectIdle(review(world, { now: MONDAY_NOON - 1 }), 'waiting', /2030-01-07T12:00/);
    expect(review(world).events).toMatchObject(expanded(1));
  });

  it.each([
    ['a halt', [create(), plan()], halt(), /halt on board\/rootfs\/stable/],
    ['working hours', [create(), plan({ hours: 'Tue 09:00-17:00' })], {}, /working hours/],
    ['another experiment', [create(), expand(1, 5), create(), plan({}, 2)], { id: 2 }, /still an experiment/],
    ['a stone', [create({ stone: true }), create(), plan({}, 2)], { id: 2 }, /stepping stone/],
  ])('waits for %s', (_, commands, circumstances, detail) =>
    expectIdle(review(worldAfter(...commands), circumstances), 'waiting', detail),
  );
});

it('soaks afresh after the release of a halt that covered it', () => {
  const history = underWay().events.map((event) => ({ ...event, time: '2030-01-01T00:00:00Z' }));
  const released = (slot, time) => ({ type: 'halt.released', data: { hardware: 'board', slot }, time });
  const halts = [released('rootfs', '2030-01-02T00:00:00Z'), released('appfs', '2030-01-03T00:00:00Z')];
  expect(planOf(history, 1, halts).soakBegan).toBe(Date.parse('2030-01-02T00:00:00Z'));
});

describe('a later step', () => {
  it('carries its evidence', () => {
    const { events } = review(underWay(), { evidence: { updated: 99, failed: 1 } });
    expect(events).toMatchObject(expanded(10, { updated: 99, failed: 1, heard_ms: HOUR, max_failure_rate: 0.02 }));
    expect(eventSchemas['rollout.expanded'].parse(events[0].data)).toEqual(events[0].data);
  });

  it.each([
    ['the fleet service', null, /gives no evidence/],
    ['telemetry', { live: false }, /telemetry/],
    ['evidence about its own percent', { percent: 0 }, /evidence about the step to 1%/],
    ['the soak, in heard time', { heard_ms: HOUR - 90_000 }, /1m30s more of the soak/],
    ['half of a small step', { eligible: 9, offered: 4, updated: 4 }, /4 of the 5/],
    ['50 devices of a large one', { eligible: 5000, offered: 49, updated: 49 }, /49 of the 50/],
    ['half of those offered', { eligible: 5000, offered: 1000, updated: 499 }, /499 of the 500/],
    [
      'trials that could be the bricks of one slice',
      {
        updated: 995,
        in_trial: 5,
        slices: [{ label: 'rev', value: 'c', devices: 5, in_trial: 5, failed: 0, silent: 0 }],
      },
      /in trial \(5\)/,
    ],
    [
      'the soak of an empty step in a fleet that is not known',
      { eligible: 0, offered: 0, updated: 0, heard_ms: 0 },
      /more of the soak/,
    ],
    ['trials that could be bricks', { updated: 70, in_trial: 30 }, /in trial \(30\)/],
  ])('waits for %s', (_, evidence, detail) => expectIdle(review(underWay(), { evidence }), 'waiting', detail));

  it.each([
    ['a step that reaches nobody', { evidence: { eligible: 0, offered: 0, updated: 0 } }],
    [
      'the soak of an empty step in a known fleet',
      { evidence: { eligible: 0, offered: 0, updated: 0, heard_ms: 0, next_bucket: 5 } },
    ],
    ['a few trials', { evidence: { updated: 98, in_trial: 2 } }],
    ['a halt on another slot', halt({ slot: 'kernel' })],
    ['a halt on another branch', halt({ branch: 'testing' })],
  ])('does not wait for %s', (_, circumstances) =>
    expect(review(underWay(), circumstances).events).toMatchObject(expanded(10)),
  );

  it.each([
    [9, 10],
    [10, 50],
    [50, 100],
    [100, 100],
  ])('goes, when the next device is in bucket %d, to %d%', (next_bucket, percent) => {
    expect(review(underWay(), { evidence: { next_bucket } }).events).toMatchObject(expanded(percent));
    expect(review(worldAfter(create(), plan()), { evidence: { next_bucket } }).events).toMatchObject(expanded(percent));
  });

  it("follows on from a person's expand", () =>
    expect(review(underWay({}, expand(1, 20))).events).toMatchObject(expanded(50)));
});

describe('the guard', () => {
  it('counts the silent as failures', () =>
    expect(review(underWay(), { evidence: { updated: 70, silent: 30 } }).events).toMatchObject(
      paused(1, { failures: 30 }),
    ));

  it('counts only reported failures during an outage', () => {
    expectIdle(review(underWay(), { evidence: { updated: 70, silent: 30, live: false } }), 'waiting', /telemetry/);
    expect(review(underWay(), { evidence: { ...BAD, live: false } }).events).toMatchObject(paused(1));
  });

  it('heeds no hour, halt or soak', () => {
    const circumstances = { ...halt(), now: MONDAY_NOON + 12 * HOUR, evidence: { ...BAD, heard_ms: 0 } };
    expect(review(underWay({ hours: '09:00-17:00' }), circumstances).events).toMatchObject(paused(1));
  });

  it('watches after the last step, until no device can be offered the rollout', () => {
    const world = underWay({ steps: [100] }, create(), expand(2, 1));
    expectIdle(review(world), 'done', /reached 100%, and the guard watches/);
    expect(review(world, { evidence: BAD }).events).toMatchObject(paused(100));
    world.expand(2, 100);
    expect(evidenceNeeded(planned(world))).toBeUndefined();
    expectIdle(review(world, { evidence: BAD }), 'done', /Rollout 2 superseded it/);
  });

  it('watches a stone for good', () => {
    const world = worldAfter(create({ stone: true }), plan({ steps: [100] }), look(), create(), expand(2, 100));
    expect(review(world, { evidence: BAD }).events).toMatchObject(paused(100));
  });

  it("watches a superseded rollout again after a person's pause and resume", () => {
    const world = underWay({ steps: [100] }, create(), expand(2, 1), pause(1));
    expectIdle(review(world), 'suspended', /until a person resumes it/);
    world.resume(1);
    expect(review(world, { evidence: BAD }).events).toMatchObject(paused(100));
  });

  it.each([
    ['under way', {}, 'waiting'],
    ['done', { steps: [1] }, 'done'],
  ])('says so when most devices of a plan that is %s poll but do not report', (_, settings, state) => {
    const status = (unreported) => review(underWay(settings), { evidence: { updated: 0, unreported } });
    expectIdle(status(51), state, /51 of the 100 devices .* poll but don't report/);
    expect(status(50).detail).not.toMatch(/report/);
  });

  it('says that it is blind without the fleet service', () =>
    expectIdle(review(underWay({ steps: [100] }), { evidence: null }), 'done', /guard is blind/));

  it('stays away after a resume that an earlier release logged', () => {
    const world = underWay({}, look({ evidence: BAD }));
    expectIdle(review(world), 'stopped', /paused it at 1%: 30 of 100 devices failed, against a limit of 2%\.$/);
    world.resume(1);
    expectIdle(review(world, { evidence: BAD }), 'stopped', /active at 1% with no guard/);
  });
});

describe('a plan', () => {
  it('may be absent', () => expectIdle(review(worldAfter(create())), 'none', /no plan/));
  it('can be cancelled', () => expectIdle(review(underWay({}, cancel()), { evidence: BAD }), 'cancelled', /no guard/));
  it("is suspended by a person's pause", () => expectIdle(review(underWay({}, pause(1))), 'suspended', /a person/));

  it('is cut short by a later rollout', () =>
    expectIdle(review(underWay({}, create(), expand(2, 100))), 'cancelled', /superseded it at 1%/));

  it.each([
    ['resume', resume(1)],
    ['expand', expand(1, 1)],
  ])("soaks afresh after a person's %s", (_, command) => {
    const world = underWay({ silence_ms: 5 }, pause(1), command);
    const since = (world.events.length - 1) * 1000;
    expect(evidenceNeeded(planned(world))).toEqual({
      rollout_id: 1,
      silence_ms: 5,
      soak_ms: HOUR,
      since,
      watch_since: 3000,
    });
    expect(review(world).events).toMatchObject(expanded(10));
  });

  it("never acts after a person's pause until a person acts, in any history", () => {
    const actions = {
      plan: plan(),
      replan: plan({ steps: [2, 100] }),
      cancel: cancel(),
      pause: personPauses(),
      resume: resume(1),
      expand: expand(1, 10),
      look: look(),
      lookAtFailures: look({ evidence: BAD }),
    };
    const histories = fc.array(fc.constantFrom(...Object.keys(actions)), { maxLength: 30, size: 'max' });
    const property = fc.property(histories, (names) => {
      const world = worldAfter(create());
      let isHeld = false;
      for (const name of names) {
        const events = unlessRefused(() => actions[name](world));
        const isPlanningAfresh = name.endsWith('plan') && world.scope()[0].percent === 0;
        if (name.startsWith('look') && isHeld) expect(events).toEqual([]);
        if (name === 'pause') isHeld = true;
        if (isPlanningAfresh || (['resume', 'expand'].includes(name) && events.length > 0)) isHeld = false;
      }
    });
    return fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

function unlessRefused(command) {
  try {
    return command();
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}
