import * as rules from '../index.ts';
import { forAnyShipping, SLOTS } from './shipyard.fixture.ts';

const DEVICES = Array.from({ length: 8 }, (_, n) => `d${n}`);
const seqOf = (version) => Number(version.slice(1));

/** Each device polls after every event, so also in the middle of an append. Some of them install what they get. */
function pollAlways(yard, check) {
  const fleet = DEVICES.map((deviceid) => ({ deviceid, runs: {} }));
  yard.afterEachEvent = () =>
    fleet.forEach(({ deviceid, runs }, n) => {
      const offers = yard.poll(deviceid, runs);
      check(deviceid, runs, offers);
      if (yard.events.length % (n + 1) === 0 && n % 4 !== 3) Object.assign(runs, offers);
    });
}

describe('under any history of commands', () => {
  it('no device is offered a member of a set without the others', async () => {
    const seen = { whole: 0, held: 0 };
    await forAnyShipping((yard) =>
      pollAlways(yard, (deviceid, runs, offers) => {
        for (const slot of SLOTS) {
          const { outcome, reason, stone, record } = yard.resolve(deviceid, slot, runs);
          if (reason === 'set-incomplete') seen.held++;
          if (outcome !== 'offer') continue;
          const { set = [] } = yard.ofType('rollout.created')[(stone ?? record).rolloutId - 1];
          const lacking = set.filter((one) => seqOf(offers[one.slot] ?? runs[one.slot] ?? 'v0') < one.version_seq);
          if (lacking.length > 0)
            throw new Error(`${deviceid} gets ${offers[slot]} without ${JSON.stringify(lacking)}`);
          if (set.length > 0) seen.whole++;
        }
      }),
    );

    expect(Math.min(seen.whole, seen.held)).toBeGreaterThan(1000);
  });

  it('the members of a set stand alike after each command, unless one is superseded', async () => {
    let compared = 0;
    await forAnyShipping((yard) => () => {
      for (const { rollout_id } of yard.ofType('rollout.created').filter(({ set }) => set)) {
        const members = yard.set(rollout_id).filter(({ scope, rollout }) => !rules.successorOf(scope, rollout));
        const standings = members.map(
          ({ rollout: { seed, percent, status }, plan }) => `${seed} ${percent} ${status} ${plan?.stage}`,
        );
        if (new Set(standings).size > 1) throw new Error(`The set of ${rollout_id} is apart: ${standings.join(', ')}`);
        compared += members.length > 1 ? 1 : 0;
      }
    });

    expect(compared).toBeGreaterThan(1000);
  });

  it('failures in one slot leave no member of the set on offer', async () => {
    let stops = 0;
    await forAnyShipping(
      (yard) =>
        ({ kind }, [event]) => {
          if (kind !== 'fail' || event?.type !== 'rollout.paused') return;
          stops++;
          const ids = yard.set(event.data.rollout_id).map(({ rollout }) => rollout.id);
          const answers = DEVICES.flatMap((deviceid) => SLOTS.map((slot) => yard.resolve(deviceid, slot)));
          const offered = answers
            .filter(({ outcome }) => outcome === 'offer')
            .map(({ stone, record }) => (stone ?? record).rolloutId);
          expect(offered.filter((id) => ids.includes(id))).toEqual([]);
        },
      200,
    );

    expect(stops).toBeGreaterThan(10);
  });

  it('nothing that lacks an approval reaches a device on a protected branch', async () => {
    let offered = 0;
    await forAnyShipping((yard) => {
      yard.append(rules.protectBranch([], { branch: 'testing' }));
      pollAlways(yard, (deviceid, runs) => {
        if (!['d0', 'd1'].includes(deviceid)) return;
        for (const { stone, record } of SLOTS.map((slot) => yard.resolve(deviceid, slot, runs)).filter(
          ({ firmware }) => firmware,
        )) {
          offered++;
          expect(yard.ofType('rollout.approved').map(({ rollout_id }) => rollout_id)).toContain(
            (stone ?? record).rolloutId,
          );
        }
      });
      // An approver who lets every other release through.
      return () => {
        const newest = yard.ofType('rollout.created').length;
        if (newest % 2 === 1) yard.approve(newest);
      };
    });

    expect(offered).toBeGreaterThan(100);
  });

  it('firmware that was pruned is never offered again', async () => {
    let pruned = 0;
    await forAnyShipping((yard) => {
      const gone = new Set();
      pollAlways(yard, (deviceid, runs, offers) => {
        const lost = [...Object.values(offers), ...Object.values(yard.poll(deviceid))].find((version) =>
          gone.has(version),
        );
        if (lost) throw new Error(`${deviceid} is offered ${lost}, which was pruned.`);
      });
      return () => {
        const unused = rules.prunable(yard.events, 0);
        for (const { version } of unused) gone.add(version);
        pruned += yard.append(unused.map(rules.pruneFirmware)).length;
      };
    });

    expect(pruned).toBeGreaterThan(100);
  });
});
