import * as fc from 'fast-check';
import { Refusal } from '../refusal.ts';
import { World } from '../world.fixture.ts';
import { bucketOf } from './bucket.ts';

const DEVICES = Array.from({ length: 24 }, (_, n) => `device-${n}`);
const branch = fc.constantFrom('stable', 'stable', 'testing');
// Counted back from the newest rollout, since most commands on old ones are simply refused.
const back = fc.constantFrom(0, 0, 0, 1, 1, 2, 3);
const percent = fc.oneof(fc.constant(100), fc.integer({ min: 1, max: 100 }));

const command = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({ kind: fc.constant('create'), branch, back, epoch: fc.nat(2), stone: fc.nat(3) }),
  },
  { weight: 8, arbitrary: fc.record({ kind: fc.constant('expand'), back, percent }) },
  { weight: 4, arbitrary: fc.record({ kind: fc.constantFrom('pause', 'resume'), back }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('move'), device: fc.constantFrom(...DEVICES), branch }) },
);

/** Runs random commands, and calls the watcher that `watch` returns after each one that the rules accept. */
function forAnyHistory(watch) {
  const property = fc.property(fc.array(command, { minLength: 20, maxLength: 80, size: 'max' }), (commands) => {
    const world = new World();
    const after = watch(world);
    commands.forEach((next, turn) => {
      try {
        run(world, next, turn);
      } catch (error) {
        if (error instanceof Refusal) return;
        throw error;
      }
      after(next, turn);
    });
  });
  return fc.assert(property, { seed: 2026, numRuns: 200 });
}

function run(world, { kind, back, ...next }, turn) {
  if (kind === 'move') return world.move(next.device, next.branch);
  if (kind !== 'create') return world[kind](world.branchOf.size - back, next.percent);
  const epoch = Math.floor(turn / 25) + (next.epoch === 2 ? 1 : 0);
  return world.create({ seq: Math.max(1, turn + 1 - 4 * back), epoch, stone: next.stone === 0, branch: next.branch });
}

const seqOf = (version) => Number(version.slice(1));
const isOffer = (answer) => answer.startsWith('v');

function branchOf(world, device) {
  return world.events.findLast(({ data }) => data.deviceids?.includes(device))?.data.branch ?? 'stable';
}

/** Devices install what they are offered, but each sleeps through most polls. */
function fleet(world, onInstall) {
  const installed = new Map();
  return (_, turn) =>
    DEVICES.forEach((device, n) => {
      if (turn % (1 + n * 2) !== 0) return;
      const answer = world.poll(device, installed.get(device));
      if (!isOffer(answer)) return;
      const from = installed.has(device) ? world.register(seqOf(installed.get(device))) : { version_seq: 0, epoch: 0 };
      onInstall(device, from, world.register(seqOf(answer)));
      installed.set(device, answer);
    });
}

it('never offers a device a lower version or epoch than it installed, whatever branches it moves between', async () => {
  let upgrades = 0;
  await forAnyHistory((world) =>
    fleet(world, (_device, from, to) => {
      if (to.version_seq < from.version_seq || to.epoch < from.epoch) throw new Error('A downgrade was offered');
      if (to.version_seq > from.version_seq) upgrades++;
    }),
  );
  expect(upgrades).toBeGreaterThan(2000);
});

it("never offers an older version than before on one branch, even to a device that doesn't say what it runs", async () => {
  let offers = 0;
  await forAnyHistory((world) => {
    const highest = new Map();
    return () => {
      for (const device of DEVICES) {
        const answer = world.poll(device);
        if (!isOffer(answer)) continue;
        const key = `${device} ${branchOf(world, device)}`;
        if (seqOf(answer) < (highest.get(key) ?? 0)) throw new Error(`${key} went back to ${answer}`);
        highest.set(key, seqOf(answer));
        offers++;
      }
    };
  });
  expect(offers).toBeGreaterThan(2000);
});

it('never drops a device from a rollout when its percent rises', async () => {
  let kept = 0;
  await forAnyHistory((world) => {
    const decidedBy = (device) => world.index.resolve('board', device, 'rootfs').record?.rolloutId;
    let before = [];
    return ({ kind, back }) => {
      const now = DEVICES.map(decidedBy);
      const members = kind === 'expand' ? DEVICES.filter((_, n) => before[n] === world.branchOf.size - back) : [];
      for (const device of members) expect(decidedBy(device)).toBe(world.branchOf.size - back);
      kept += members.length;
      before = now;
    };
  });
  expect(kept).toBeGreaterThan(1000);
});

it('never lets a device pass a stone, except one that a later stone replaced', async () => {
  let stonesTaken = 0;
  await forAnyHistory((world) =>
    fleet(world, (device, from, to) => {
      const stones = world.scope(branchOf(world, device)).filter((rollout) => rollout.steppingStone);
      const isStone = stones.some(({ versionSeq }) => versionSeq === to.version_seq);
      for (const passed of stones.filter(
        ({ versionSeq }) => from.version_seq < versionSeq && versionSeq < to.version_seq,
      )) {
        const counts = passed.status === 'active' && passed.percent === 100;
        if (counts || !isStone) throw new Error(`${device} passed stone ${passed.version} on its way to ${to.version}`);
      }
      if (isStone && to.version_seq > from.version_seq) stonesTaken++;
    }),
  );
  expect(stonesTaken).toBeGreaterThan(500);
});

it('decides as a walk over the whole history would', async () => {
  let decided = 0;
  await forAnyHistory((world) => () => {
    const seeds = new Map(world.events.flatMap(({ data }) => (data.seed ? [[data.rollout_id, data.seed]] : [])));
    for (const device of DEVICES.slice(0, 8)) {
      const branch = branchOf(world, device);
      const walked = world.events.findLast(
        ({ data }) =>
          data.branch === branch && data.percent && bucketOf(device, seeds.get(data.rollout_id)) < data.percent,
      );
      const { record } = world.index.resolve('board', device, 'rootfs');
      const status = walked && (walked.type === 'rollout.paused' ? 'inactive' : 'active');
      if (record?.rolloutId !== walked?.data.rollout_id || record?.status !== status)
        throw new Error(`${device} differs`);
      if (record) decided++;
    }
  });
  expect(decided).toBeGreaterThan(2000);
});
