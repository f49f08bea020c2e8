import { labelsIn } from '@pawl/protocol';
import { Device, HOUR } from '../device.fixture.ts';

function deviceWith(command, config = {}) {
  const device = new Device({ config: { labels: { region: 'eu', rev: 'a' }, ...config } });
  device.labelsCommand = command;
  device.restartAgent();
  return device;
}

const stated = (device) => ({ ...labelsIn(device.server.polls.at(-1).headers['x-pawl-installed']) });
const broken = () => Promise.reject(new Error(`It exited with 1: ${Math.random()}`));

it("states the config's labels and the system's, which win and may change", async () => {
  const device = deviceWith(() => ({ rev: 'c' }));
  await device.cycle();
  expect(stated(device)).toEqual({ region: 'eu', rev: 'c' });
  device.labelsCommand = () => ({ lab: 'yes' });
  await device.cycle();
  expect(stated(device)).toEqual({ region: 'eu', rev: 'a', lab: 'yes' });
  expect((await device.status()).labels).toEqual(stated(device));
});

it('keeps the last labels when the command breaks, through a reboot and a trial, and writes nothing more', async () => {
  const device = deviceWith(() => ({ rev: 'c' }));
  await device.cycle();
  device.labelsCommand = broken;
  device.server.offer('rootfs', '2');
  await device.cycles(3);
  expect(await device.status()).toMatchObject({
    last_update: { failure: null },
    warnings: [expect.stringMatching(/gave last are used. It exited with 1/)],
  });
  expect(device.server.polls.every(({ headers }) => headers['user-agent'].includes('+rev/c'))).toBe(true);

  device.steps = [];
  await device.cycles(3);
  expect(device.steps.filter((step) => /append|rename/.test(step))).toEqual([]);
});

it.each([
  [HOUR, 24],
  [60_000, 48],
  [168 * HOUR, 1],
])('polling every %d ms with labels that it never read, holds updates for %d polls', async (pollIntervalMs, polls) => {
  const device = deviceWith(broken, { pollIntervalMs });
  device.server.offer('rootfs', '2');
  for (let left = polls; left > 0; left--) {
    expect((await device.cycle()).outcome).toBe('backing-off');
    device.powerOn();
  }
  expect(stated(device)).toEqual({ region: 'eu', rev: 'a', 'pawl-labels': 'unknown' });
  expect(device.server.downloads).toEqual([]);
  await device.cycles(2);
  expect(await device.status()).toMatchObject({ booted: 'B', last_update: { failure: null } });
});

it('takes too many labels for a failure, and updates as soon as the command is mended', async () => {
  const device = deviceWith(() => Object.fromEntries(Array.from({ length: 15 }, (_, index) => [`k${index}`, 'v'])));
  device.server.offer('rootfs', '2');
  await device.cycle();
  expect((await device.status()).warnings).toEqual([expect.stringMatching(/Updates wait.*more than 16/)]);
  device.labelsCommand = () => ({});
  expect((await device.cycle()).outcome).toBe('rebooting');
  expect((await device.status()).warnings).toEqual([]);
});
