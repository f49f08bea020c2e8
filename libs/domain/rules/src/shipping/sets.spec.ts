import * as rules from '../index.ts';
import { planSet } from './sets.ts';
import { PLAN, Shipyard } from './shipyard.fixture.ts';

const BOTH = ['rootfs', 'appfs'];
const refusal = (code, message = /./) => expect.objectContaining({ code, message: expect.stringMatching(message) });
const steps = (events) => events.map(({ type, data }) => `${type} ${data.slot} ${data.percent}`);

let yard;
beforeEach(() => (yard = new Shipyard()));

describe('a set', () => {
  it('is offered whole, and held whole under a halt of one slot', () => {
    yard.ship(BOTH, { percent: 100 });
    expect(yard.poll('d')).toEqual({ rootfs: 'v1', appfs: 'v2' });

    yard.append(rules.declareHalt([], { hardware: 'board', slot: 'appfs' }));

    expect(yard.poll('d')).toEqual({});
    expect(yard.resolve('d', 'rootfs')).toMatchObject({
      reason: 'set-incomplete',
      missing: { slot: 'appfs', version: 'v2' },
    });
    expect(yard.poll('d', { appfs: 'v2' })).toEqual({ rootfs: 'v1' });
  });

  it("waits until a device has passed one slot's stepping stone", () => {
    yard.ship(['rootfs'], { percent: 100 }, { steppingStone: true });
    yard.ship(BOTH, { percent: 100 });

    expect(yard.poll('d')).toEqual({ rootfs: 'v1' });
    expect(yard.poll('d', { rootfs: 'v1' })).toEqual({ rootfs: 'v2', appfs: 'v3' });
  });

  it('that is a stone lets a device through which is past it in one slot', () => {
    yard.ship(BOTH, { percent: 100 }, { steppingStone: true });
    yard.ship(['appfs'], { percent: 100 });
    yard.ship(BOTH, { percent: 100 });

    expect(yard.poll('d', { appfs: 'v3' })).toEqual({ rootfs: 'v1' });
  });

  it('goes on with later firmware in place of a member that is superseded', () => {
    const id = yard.ship(BOTH, { percent: 10 });
    yard.ship(['appfs'], { percent: 100 });

    expect(steps(yard.expand(id, 100))).toEqual(['rollout.expanded rootfs 100']);
    expect(yard.poll('d')).toEqual({ rootfs: 'v1', appfs: 'v3' });
    expect(() => yard.expand(id + 1, 100)).toThrow(refusal('superseded'));
    expect(steps(yard.pause(id + 1))).toEqual(['rollout.paused rootfs 100']);
  });

  it("doesn't start if one slot has another experiment", () => {
    yard.ship(['appfs'], { percent: 10 });

    expect(() => yard.ship(BOTH, { percent: 10 })).toThrow(refusal('experiment-running', /appfs/));
    expect(yard.ofType('rollout.expanded')).toHaveLength(1);
  });

  it('takes the seed of the release that it fixes', () => {
    yard.ship(['rootfs'], { percent: 100 });
    yard.pause(yard.ship(['appfs'], { percent: 10 }));

    const seeds = yard.set(yard.ship(BOTH)).map(({ rollout }) => rollout.seed);

    expect(seeds).toEqual(['seed-2', 'seed-2']);
  });
});

describe("a set's plan", () => {
  let id;
  beforeEach(() => yard.look((id = yard.ship(BOTH, { settings: PLAN }))));

  it('steps once every slot has shown enough', () => {
    expect(yard.review(id, { appfs: { updated: 3 } })).toMatchObject({
      detail: expect.stringContaining('3 of the 50'),
      events: [],
    });
    expect(steps(yard.look(id))).toEqual(['rollout.expanded rootfs 100', 'rollout.expanded appfs 100']);
  });

  it('is stopped in every slot by the failures of one, and names it', () => {
    const pauses = yard.look(id, { appfs: { updated: 70, failed: 30 } });

    expect(steps(pauses)).toEqual(['rollout.paused rootfs 10', 'rollout.paused appfs 10']);
    expect(yard.review(id)).toMatchObject({
      state: 'stopped',
      detail: expect.stringContaining('30 of 100 devices failed in appfs'),
    });
  });

  it('reopens in every slot, each with its own baseline', () => {
    yard.look(id, { appfs: { updated: 70, failed: 30 } });

    expect(yard.resume(id).slice(2)).toMatchObject([
      { type: 'plan.set', data: { slot: 'rootfs', baseline: { updated: 0, failed: 0 } } },
      { type: 'plan.set', data: { slot: 'appfs', baseline: { updated: 70, failed: 30 } } },
    ]);
  });

  it('passes over a step only if it is empty in every slot', () => {
    yard.append(planSet(yard.set(id), { ...PLAN, steps: [20, 50, 100] }));
    const next = (rootfs, appfs) => yard.review(id, { rootfs: { next_bucket: rootfs }, appfs: { next_bucket: appfs } });

    expect(steps(next(70, 30).events)).toEqual(['rollout.expanded rootfs 50', 'rollout.expanded appfs 50']);
    expect(steps(next(70).events)).toEqual(['rollout.expanded rootfs 20', 'rollout.expanded appfs 20']);
  });

  it('shares one chance of a false alarm among its slots', () => {
    const alone = yard.ship(['boot'], { settings: PLAN });
    yard.look(alone);
    const some = { updated: 94, failed: 6 };

    expect(yard.review(id, { rootfs: some }).evidence.p_value).toBeCloseTo(
      2 * yard.review(alone, { boot: some }).evidence.p_value,
    );
  });

  it('is settled only once the devices of its last step have had their say', () => {
    yard.look(id);

    expect(yard.review(id, { appfs: { updated: 10, in_trial: 90 } })).toMatchObject({
      state: 'done',
      isSettled: false,
    });
    expect(yard.review(id)).toMatchObject({ state: 'done', isSettled: true });
  });
});

describe('shipping again', () => {
  const firmware = () => yard.ofType('firmware.registered');

  it('finds the same rollouts, and only ever raises their percent', () => {
    const id = yard.ship(BOTH, { percent: 10 });

    expect(yard.create(firmware())).toBe(id);
    expect([yard.start(id, { percent: 10 }), yard.start(id, { percent: 5 })]).toEqual([[], []]);
    expect(yard.start(id, { percent: 20 })).toHaveLength(2);
  });

  it("undoes neither a person's pause nor the guard's", () => {
    const id = yard.ship(BOTH, { settings: PLAN });
    yard.look(id);
    yard.look(id, { rootfs: { updated: 0, failed: 100 } });
    const unstarted = yard.ship(['boot'], { settings: PLAN });
    yard.pause(unstarted);

    for (const one of [id, unstarted]) {
      expect([yard.start(one, { settings: PLAN }), yard.start(one, { percent: 100 })]).toEqual([[], []]);
    }
  });

  it('is refused in other company, or as another kind of rollout', () => {
    yard.ship(BOTH);
    const [rootfs] = firmware();

    expect(() => yard.create(firmware(), { steppingStone: true })).toThrow(
      refusal('version-not-newer', /not as a stepping stone/),
    );
    expect(() => yard.create([rootfs])).toThrow(refusal('version-not-newer', /in a set with appfs v2/));
    expect(() => yard.create([rootfs, yard.upload('appfs')])).toThrow(
      refusal('version-not-newer', /in a set with appfs v2/),
    );
  });
});

describe('on a protected branch', () => {
  beforeEach(() => yard.append(rules.protectBranch([], { branch: 'testing', hardware: 'board' })));

  it('a set starts only after a second person has approved one of its members', () => {
    const id = yard.ship(BOTH, { settings: PLAN }, { branch: 'testing' });

    expect(yard.review(id)).toMatchObject({
      state: 'waiting',
      detail: expect.stringContaining('rollout approve'),
      events: [],
    });
    expect(() => yard.expand(id + 1, 100)).toThrow(refusal('needs-approval'));
    expect(() => yard.approve(id, 'ada')).toThrow(refusal('own-approval'));
    expect(yard.approve(id + 1)).toHaveLength(2);
    expect(yard.look(id)).toHaveLength(2);
  });

  it('a stone of stable needs approval too, since it reaches that branch', () => {
    yard.ship(['appfs'], { percent: 100 });
    const stone = yard.ship(['rootfs'], undefined, { steppingStone: true });

    expect(() => yard.expand(stone, 1)).toThrow(refusal('needs-approval', /testing/));
  });

  it('a protection of every hardware outlasts a command about one', () => {
    yard.append(rules.protectBranch(yard.events, { branch: 'testing' }));

    yard.append(rules.unprotectBranch(yard.events, { branch: 'testing', hardware: 'board' }));
    expect(yard.protected).toEqual(['testing']);
    yard.append(rules.unprotectBranch(yard.events, { branch: 'testing' }));
    expect(yard.protected).toEqual([]);
  });
});

describe('pruning', () => {
  const prunable = (keep) => rules.prunable(yard.events, keep).map(({ version }) => version);

  it('frees what is superseded or was never rolled out, but no stone, draft or rollout that still decides', () => {
    yard.ship(['rootfs'], { percent: 100 }, { steppingStone: true });
    yard.ship(['rootfs'], { percent: 100 });
    yard.upload('rootfs');
    yard.ship(['rootfs'], { percent: 100 });
    yard.ship(['rootfs'], { percent: 1 });
    yard.ship(['rootfs']);
    yard.upload('appfs');

    expect([prunable(0), prunable(1), prunable(4)]).toEqual([['v2', 'v3', 'v7'], ['v2', 'v3'], ['v2']]);
  });

  it('keeps a replaced stone that can be resumed, and what another branch offers', () => {
    const stone = yard.ship(['rootfs'], { percent: 100 }, { steppingStone: true });
    yard.ship(['rootfs'], { percent: 100 });
    yard.start(yard.create([yard.ofType('firmware.registered')[1]], { branch: 'testing' }), { percent: 100 });
    yard.pause(stone);
    yard.ship(['rootfs'], { percent: 100 }, { steppingStone: true });

    expect(prunable(0)).toEqual([]);
  });
});
