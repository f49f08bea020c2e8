import { Device, seeded } from './device.fixture.ts';
import { ENROLLING, TRUST } from './server/server.fixture.ts';

const OLD = 'rootfs 1, appfs 1';

// Each: what is offered, the set that this makes, and whether the device should end up keeping it.
const UPDATES = {
  'both slots': [(server) => server.offer('rootfs', '2').offer('appfs', '2'), 'rootfs 2, appfs 2', true],
  'one slot, the other copied': [(server) => server.offer('appfs', '2'), 'rootfs 1, appfs 2', true],
  'one slot, the other from its bundle': [
    (server) => server.offer('rootfs', '2').offer('appfs', '1'),
    'rootfs 2, appfs 1',
    true,
  ],
  "firmware that doesn't boot": [
    (server) => server.offer('rootfs', '2', { boots: false }).offer('appfs', '2'),
    'rootfs 2, appfs 2',
    false,
  ],
  'unhealthy firmware': [
    (server) => server.offer('rootfs', '2').offer('appfs', '2', { healthy: false }),
    'rootfs 2, appfs 2',
    false,
  ],
  'one slot streamed, the other downloaded': [
    (server) => server.offer('rootfs', '2', { verity: 'adaptive' }).offer('appfs', '2'),
    'rootfs 2, appfs 2',
    true,
  ],
  "a streamed system that can't mount a bundle": [
    (server) => server.offer('rootfs', '2', { verity: 'adaptive', mounts: false }),
    'rootfs 2, appfs 1',
    false,
  ],
  'a wrongly signed bundle': [
    (server) => server.offer('rootfs', '2').offer('appfs', '2', { signed: false }),
    OLD,
    false,
  ],
};

function deviceOffered(offer, { seed, trust }) {
  const device = new Device({ seed, config: { trialTimeoutMs: 15_000, trust, streams: true } });
  offer(device.server);
  // The link breaks once in each file, so that there are checkpoints to cut at.
  device.server.meddle = ({ kind, start }) => (kind !== 'poll' && start === 0 ? { cutAfter: 1000 } : undefined);
  return device;
}

/** Says what is wrong once the power stays on. */
async function faultOf(device, NEW, allowed) {
  device.losesPowerAt = () => false;
  await device.cycles(8);
  const mix = device.boots.find((boot) => boot !== OLD && boot !== NEW);
  if (mix) return `it booted ${mix}`;
  const settled = device.running;
  if (!allowed.includes(settled)) return `it ended on ${settled}`;

  const { slots, warnings } = await device.status();
  if (slots.map(({ name, version }) => `${name} ${version}`).join(', ') !== settled)
    return 'it is wrong about what it runs';
  if (warnings.length > 0 || device.logs.some((line) => /damaged|DIGEST/.test(line))) return 'it lost data';

  // A report may come twice, but none is missing, and a number never stands for two things.
  const reports = new Map(device.server.reports.map((report) => [JSON.stringify(report), report.seq]));
  if ([...reports.values()].some((seq, index) => seq !== index + 1)) return 'its reports have a gap or a clash';

  const boots = device.boots.length;
  if (!(await device.cycles(2)).answered || device.boots.length > boots) return "it doesn't go on polling quietly";
  device.server.offer('rootfs', '3').offer('appfs', '3');
  await device.cycles(2);
  return device.running === 'rootfs 3, appfs 3' ? undefined : "it can't take the next update";
}

const CASES = [
  ...Object.keys(UPDATES).map((name) => [name, 'no keys', undefined]),
  ...['both slots', 'one slot, the other from its bundle'].map((name) => [name, 'keys', TRUST]),
];

it.each(CASES)('survives a power cut at every write and step of an update to %s, with %s', async (name, _, trust) => {
  const [offer, NEW, isKept] = UPDATES[name];
  const undisturbed = deviceOffered(offer, { trust });
  await undisturbed.cycles(4);
  expect(undisturbed.steps.length).toBeGreaterThan(150);

  const faults = [];
  for (const [index, step] of undisturbed.steps.entries()) {
    const device = deviceOffered(offer, { trust });
    device.losesPowerAt = (count) => count === index + 1;
    await device.cycles(4);
    const fault = await faultOf(device, NEW, [isKept ? NEW : OLD]);
    if (fault) faults.push(`Cut ${step} (step ${index + 1}): ${fault}`);
  }
  expect(faults).toEqual([]);
});

it('ends on the old or the new set, never a mix, in 1,000 random runs with several cuts each', async () => {
  const faults = [];
  const endings = { old: 0, new: 0 };
  for (let seed = 0; seed < 1000; seed++) {
    const random = seeded(seed);
    const [offer, NEW, isKept] = Object.values(UPDATES)[seed % 8];
    const device = deviceOffered(offer, { seed, trust: seed % 11 === 0 ? TRUST : undefined });
    let cutsLeft = 3 + Math.floor(random() * 6);
    // Some runs are cut again and again in one place, and others all over.
    const chance = [0.3, 0.03, 0.008][Math.floor(random() * 3)];
    const calmUntil = random() * 300;
    device.losesPowerAt = (count) => count > calmUntil * (chance > 0.1) && random() < chance && cutsLeft-- > 0;
    for (let cycles = 0; cutsLeft > 0 && cycles < 2000; cycles++) await device.cycle();

    await device.cycles(8);
    endings[device.running === OLD ? 'old' : 'new']++;
    // Cuts can use up a good version's attempts, which nothing can tell from a failure to boot.
    const fault = cutsLeft > 0 ? 'it was cut too seldom' : await faultOf(device, NEW, isKept ? [OLD, NEW] : [OLD]);
    if (fault) faults.push(`Seed ${seed}: ${fault}`);
  }
  expect(faults).toEqual([]);
  expect(Math.min(endings.old, endings.new)).toBeGreaterThan(400);
});

it('keeps its identity through any two power cuts in its enrolment', async () => {
  const undisturbed = new Device({ config: ENROLLING });
  await undisturbed.cycle();
  const { length } = undisturbed.steps;
  expect(undisturbed.steps.filter((step) => step.startsWith('after rename identity'))).toHaveLength(4);

  const faults = [];
  for (let first = 1; first <= length; first++) {
    for (let second = first; second <= first + length; second++) {
      const device = new Device({ seed: second, config: ENROLLING });
      device.losesPowerAt = (count) => count === first || count === second;
      await device.cycles(3);
      device.losesPowerAt = () => false;
      // From here on, only the stored key can serve.
      device.server.enrolAnswer = { status: 401 };
      device.powerOn();
      const { answered } = await device.cycle();
      const { claims, polls } = device.server;
      const areSigned = polls.every(({ headers }) => headers['x-yfirmware-signature']?.startsWith('id:'));
      if (!answered || !areSigned || new Set(claims).size !== 1) faults.push(`Cuts at steps ${first} and ${second}`);
    }
  }
  expect(faults).toEqual([]);
});
