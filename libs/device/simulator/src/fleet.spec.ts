import { eventually } from '@pawl/test-servers';
import { CONNECTIONS } from './connection-pool.ts';
import { fakeEdge } from './edge.fixture.ts';
import { fateOf } from './firmware.ts';
import { drawLabels, Fleet, imageOf } from './index.ts';
import { Luck } from './luck.ts';

const SEED = 7;
const IDS = Array.from({ length: 40 }, (_, index) => `unit-${index}`);

const REVISIONS = new Map([['rev', new Map(Object.entries({ a: 3, c: 1 }))]]);
const REV_C = IDS.filter((id) => drawLabels(REVISIONS, new Luck(SEED, id)).rev === 'c');

function selects(selector, labels) {
  if (!['', 'rev=c'].includes(selector)) throw new Error('is no selector');
  return !selector || labels.rev === 'c';
}

let edge, fleet;
beforeEach(async () => (edge = await fakeEdge()));
afterEach(async () => {
  await fleet.stop();
  await edge.close();
});

function start(settings = {}) {
  const steady = { seed: SEED, pollEveryMs: 100, powerCutRate: 0, flakyRate: 0 };
  fleet = new Fleet({ server: edge.url, hardware: 'board', selects, ...steady, ...settings });
  for (const deviceid of IDS) fleet.add({ deviceid, deviceKey: 'id:secret' });
}

function offer(version, faults = {}) {
  const firmware = { version, failRate: 0, brickRate: 0, ...faults };
  edge.offer(version, imageOf(firmware));
  return (fate) => IDS.filter((id) => fateOf(firmware, new Luck(SEED, id)) === fate);
}

const running = (version) => fleet.census().flatMap((device) => (device.version === version ? [device.deviceid] : []));
const reporting = (fields) => {
  const matching = edge.reports.filter(({ state, failure }) => [state, failure?.reason].includes(fields));
  return IDS.filter((id) => matching.some(({ deviceid }) => deviceid === id));
};

it('polls on the factory firmware, over no more connections than the pool has', async () => {
  start();
  await eventually(() => expect(fleet.census().filter(({ hasPolled }) => !hasPolled)).toEqual([]));
  expect(running('1.0')).toEqual(IDS);
  expect(edge.connections).toBeLessThanOrEqual(CONNECTIONS);
});

it('updates, falls back or never returns, as the image and the seed say', async () => {
  const whose = offer('2.0', { failRate: 0.3, brickRate: 0.2 });
  start();
  await eventually(() => {
    expect(reporting('UPDATED')).toEqual(whose('boots'));
    expect(reporting('BOOT_FAILED')).toEqual(whose('crashes'));
    expect(running(undefined)).toEqual(whose('hangs'));
  });
  expect(running('2.0')).toEqual(whose('boots'));
  expect(running('1.0')).toEqual(whose('crashes'));
  // The factory's boot, the bootloader's three attempts, and the fallback.
  expect(fleet.census().find(({ version }) => version === '1.0').boots).toBe(5);
  expect(reporting('STAGED')).toEqual(IDS);
});

const stating = (pattern) => IDS.filter((id) => pattern.test(edge.statements.get(id)));

it("confines a fault to the image's selector, and reports what the health check printed", async () => {
  offer('2.0', { unhealthyRate: 1, faultOnly: 'rev=c' });
  start({ labels: REVISIONS });
  await eventually(() => {
    expect(reporting('UNHEALTHY')).toEqual(REV_C);
    expect(running('1.0')).toEqual(REV_C);
  });
  expect(stating(/ \+rev\/c\b/)).toEqual(REV_C);
  expect(edge.reports.find(({ failure }) => failure).failure.output).toMatch(/^FAIL {2}sensord/m);
});

it.each([
  ['unhealthy', () => stating(/health\/bad/)],
  ['crashed', () => stating(/crashes\/[1-9]/)],
  ['silent', () => fleet.census().flatMap(({ deviceid, hadLateFault }) => (hadLateFault ? [deviceid] : []))],
])('accepts firmware, and only then is %s', async (lateFault, troubled) => {
  offer('2.0', { lateRate: 1, lateFault, faultOnly: 'rev=c' });
  start({ labels: REVISIONS });
  await eventually(() => {
    expect(reporting('UPDATED')).toEqual(IDS);
    expect(troubled()).toEqual(REV_C);
  });

  offer('3.0');
  const reachable = IDS.filter((id) => lateFault !== 'silent' || !REV_C.includes(id));
  await eventually(() => expect(running('3.0')).toEqual(reachable));
});

it('refuses an image whose selector is wrong', async () => {
  offer('2.0', { faultOnly: 'rev in' });
  start();
  await eventually(() => expect(reporting('BUNDLE_REFUSED')).toEqual(IDS));
  expect(edge.reports.find(({ failure }) => failure).failure.detail).toContain("The image's faultOnly is no selector");
});

it('takes a fix after firmware that failed everywhere', async () => {
  offer('2.0', { failRate: 1 });
  start();
  await eventually(() => expect(reporting('BOOT_FAILED')).toEqual(IDS));
  offer('3.0');
  await eventually(() => expect(running('3.0')).toEqual(IDS));
});

it('never blames good firmware for a power cut or a flaky link', async () => {
  offer('2.0');
  start({ powerCutRate: 1, flakyRate: 1 });
  await eventually(() => expect(reporting('UPDATED')).toEqual(IDS));
  expect(running('2.0')).toEqual(IDS);
  expect(fleet.census().map(({ powerCuts }) => powerCuts)).toEqual(IDS.map(() => 1));
  // No cut comes after acceptance, where it would pass for a late fault.
  await eventually(() => expect(stating(/rootfs\/2\.0 pawl-health/)).toEqual(IDS));
  const crashesIn = (statement) => /crashes\/\d+/.exec(statement)[0];
  for (const { deviceid, stated } of edge.reports.filter(({ state }) => state === 'UPDATED'))
    expect(crashesIn(edge.statements.get(deviceid))).toBe(crashesIn(stated));
  expect(fleet.census().filter(({ linkMishaps }) => linkMishaps > 0).length).toBeGreaterThan(IDS.length / 2);
  expect(['BOOT_FAILED', 'TRIAL_UNFINISHED', 'INSTALL_FAILED'].flatMap(reporting)).toEqual([]);
});

it('refuses an image that is not a simulated one', async () => {
  edge.offer('2.0', Buffer.from('hsqs, or some other real image'));
  start();
  await eventually(() => expect(reporting('BUNDLE_REFUSED')).toEqual(IDS));
  expect(running('1.0')).toEqual(IDS);
});

it('tells why a device gets no answer', async () => {
  await edge.close();
  start();
  await eventually(() =>
    expect(fleet.census()[0]).toMatchObject({ hasPolled: false, problem: expect.stringMatching(/ECONNREFUSED/) }),
  );
});
