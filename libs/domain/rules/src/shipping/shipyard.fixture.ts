import { streamOf, streams } from '@pawl/events';
import * as fc from 'fast-check';
import * as rules from '../index.ts';
import { firmware } from '../world.fixture.ts';

export const SLOTS = ['rootfs', 'appfs', 'boot'];
export const PLAN = { steps: [10, 100], soak_ms: 1000, silence_ms: 1000, max_failure_rate: 0.02, timezone: 'UTC' };
export const HEALTHY = { eligible: 100, offered: 100, downloading: 0, in_trial: 0, updated: 100, failed: 0, silent: 0 };

/** A log in memory with several slots. Its index takes one event at a time, as an edge's does. */
export class Shipyard {
  events = [];
  index = new rules.TargetIndex();
  afterEachEvent = () => undefined;

  append(events) {
    for (const event of events) {
      this.index.apply({
        ...event,
        position: this.events.push({ ...event, actor: 'ada', time: new Date(0).toISOString() }),
      });
      this.afterEachEvent();
    }
    return events;
  }

  stream(name) {
    return this.events.filter((event) => streamOf(event) === name);
  }

  ofType(type) {
    return this.events.filter((event) => event.type === type).map(({ data }) => data);
  }

  /** Versions are named after their place in the upload order. */
  upload(slot) {
    const data = { ...firmware(this.ofType('firmware.registered').length + 1), slot };
    return this.append([{ type: 'firmware.registered', data }])[0].data;
  }

  create(all, { branch = 'stable', steppingStone = false } = {}) {
    const parts = all.map((one) => ({
      firmware: rules.availableFirmware(rules.releaseOf(this.stream(streams.release(one))), one),
      scope: rules.scopeOf(this.stream(streams.scope({ ...one, branch }))),
    }));
    const firstId = this.ofType('rollout.created').length + 1;
    const { ids, events } = rules.createSet(
      { branch, parts, steppingStone },
      { firstId, freshSeed: `seed-${firstId}` },
    );
    this.append(events);
    return ids[0];
  }

  ship(slots, start, options) {
    const id = this.create(
      slots.map((slot) => this.upload(slot)),
      options,
    );
    if (start) this.start(id, start);
    return id;
  }

  start(id, start) {
    return this.append(rules.startSet(this.set(id), start, this.protected));
  }

  get protected() {
    return rules.protectedBranches(this.events, 'board');
  }

  set(id) {
    const read = (one) => rules.planOf(this.stream(streams.scope(this.ofType('rollout.created')[one - 1])), one);
    const others = (read(id).rollout.set ?? []).map(({ rollout_id }) => rollout_id).filter((one) => one !== id);
    return [id, ...others].map(read);
  }

  expand(id, percent) {
    return this.append(rules.expandSet(this.set(id), percent, this.protected));
  }

  pause(id) {
    return this.append(rules.pauseSet(this.set(id)));
  }

  resume(id) {
    return this.append(rules.resumeSet(this.set(id)));
  }

  approve(id, approver = 'grace') {
    return this.append(rules.approveSet(this.set(id), { approver, history: this.events }));
  }

  /** `evidence` is by slot. A slot that it leaves out is healthy. */
  review(id, evidence = {}) {
    return rules.reviewSet(this.set(id), ({ rollout }) => ({
      now: 5000,
      halts: [],
      evidence: { ...HEALTHY, percent: rollout.percent, live: true, heard_ms: 5000, ...evidence[rollout.slot] },
      unapproved: rules.approvalRefusal(rollout, this.protected),
    }));
  }

  look(id, evidence) {
    return this.append(this.review(id, evidence).events ?? []);
  }

  resolve(deviceid, slot, runs = {}) {
    return this.index.resolve('board', deviceid, slot, runs[slot], { versionIn: (other) => runs[other] });
  }

  /** The versions that a device is offered, by slot. */
  poll(deviceid, runs) {
    const offers = SLOTS.map((slot) => this.resolve(deviceid, slot, runs)).filter(({ outcome }) => outcome === 'offer');
    return Object.fromEntries(offers.map(({ firmware }) => [firmware.slot, firmware.version]));
  }
}

const back = fc.constantFrom(0, 0, 1, 1, 2, 3, 5);
const percent = fc.oneof(fc.constant(100), fc.integer({ min: 1, max: 100 }));
const slot = fc.constantFrom(...SLOTS);
const branch = fc.constantFrom('stable', 'stable', 'testing');
const kind = (...names) => fc.constantFrom(...names);

const command = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.record({
      kind: kind('ship', 'ship', 'plan'),
      slots: fc.subarray(SLOTS, { minLength: 1 }),
      percent,
      branch,
      stone: fc.nat(4),
    }),
  },
  {
    weight: 9,
    arbitrary: fc.record({
      kind: kind('expand', 'expand', 'pause', 'resume', 'approve', 'promote', 'repeat'),
      back,
      percent,
    }),
  },
  { weight: 3, arbitrary: fc.record({ kind: kind('look', 'fail'), back, slot }) },
  { weight: 2, arbitrary: fc.record({ kind: kind('halt', 'release', 'release'), slot }) },
);

/** Runs random commands, and calls the watcher that `watch` returns with each one that the rules accept, and its events. */
export function forAnyShipping(watch, numRuns = 60) {
  const property = fc.property(fc.array(command, { minLength: 15, maxLength: 40, size: 'max' }), (commands) => {
    const yard = new Shipyard();
    yard.append([
      { type: 'branch.devices_added', data: { hardware: 'board', branch: 'testing', deviceids: ['d0', 'd1'] } },
    ]);
    const after = watch(yard);
    for (const next of commands) {
      const before = yard.events.length;
      try {
        run(yard, { ...next, id: yard.ofType('rollout.created').length - next.back });
      } catch (error) {
        if (!(error instanceof rules.Refusal)) throw error;
      }
      after?.(next, yard.events.slice(before));
    }
  });
  return fc.assert(property, { seed: 2026, numRuns });
}

function run(yard, { kind, id, slot, slots, percent, branch, stone }) {
  const halts = yard.stream(streams.halts('board'));
  const options = { branch, steppingStone: stone === 0 };
  if (kind === 'ship') return yard.ship(slots, { percent }, options);
  if (kind === 'plan') return yard.look(yard.ship(slots, { settings: PLAN }, options));
  if (kind === 'halt') return yard.append(rules.declareHalt(halts, { hardware: 'board', slot }));
  if (kind === 'release') return yard.append(rules.releaseHalts(halts, { hardware: 'board' }));
  if (id < 1) return undefined;
  if (kind === 'look') return yard.look(id);
  if (kind === 'fail') return yard.look(id, { [slot]: { updated: 50, failed: 50 } });
  if (kind === 'repeat') return yard.start(id, { percent });
  if (kind !== 'promote') return yard[kind](id, percent);
  const members = yard.set(id).map(({ rollout }) => yard.ofType('firmware.registered')[rollout.versionSeq - 1]);
  return yard.start(
    yard.create(members, { branch: yard.set(id)[0].rollout.branch === 'stable' ? 'testing' : 'stable' }),
    { percent },
  );
}
