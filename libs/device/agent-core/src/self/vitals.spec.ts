import { Device } from '../device.fixture.ts';

const tokens = ({ headers }) => headers['x-pawl-installed'].match(/pawl-(health|crashes)\S+/g)?.join(' ');
const stated = (device) => tokens(device.server.polls.at(-1));

it('goes on checking accepted firmware, tells the server, and never falls back for it', async () => {
  const device = new Device();
  device.server.offer('rootfs', '2');
  await device.cycles(2);
  expect(device.server.polls.slice(-2).map(tokens)).toEqual(['pawl-crashes/0', 'pawl-health/ok pawl-crashes/0']);

  device.isSick = true;
  await device.cycles(5);
  expect(stated(device)).toBe('pawl-health/bad pawl-crashes/0');
  expect(await device.status()).toMatchObject({ booted: 'B', healthy: false, bad: [] });
  expect(device.logs.filter((line) => line.includes('unhealthy'))).toHaveLength(1);

  device.server.offer('rootfs', '3');
  expect((await device.cycle()).outcome).toBe('rebooting');
});

it('gives services time to start before it calls them unhealthy', async () => {
  const device = new Device();
  await device.cycle();
  device.isSick = true;
  await device.agent.stop();
  device.powerOn();
  await device.cycle();
  expect(stated(device)).toBe('pawl-crashes/0');
  await device.cycle();
  expect(stated(device)).toBe('pawl-health/bad pawl-crashes/0');
});

it('still takes a fix when its health check has come to crash the system', async () => {
  const device = new Device();
  device.losesPowerAt = (_, what) => what === 'health check' && device.booted === 'A';
  device.server.offer('rootfs', '2');
  await device.cycles(3);
  expect(await device.status()).toMatchObject({ booted: 'B', last_update: { failure: null }, unplanned_reboots: 1 });
});

it('counts a boot with no stop before it, and not a shutdown, a restart of the agent or its own reboots', async () => {
  const device = new Device();
  await device.cycle();
  for (const [event, count] of [
    [() => device.restartAgent(), 0],
    [() => device.powerOn(), 1],
    [() => device.agent.stop().then(() => device.powerOn()), 1],
    [() => device.server.offer('rootfs', '2', { healthy: false }), 1],
    [() => device.server.offer('rootfs', '3', { boots: false }), 1],
    [() => device.server.offer('rootfs', '4'), 1],
    [() => device.powerOn(), 2],
  ]) {
    await event();
    await device.cycles(4);
    expect(stated(device)).toBe(`pawl-health/ok pawl-crashes/${count}`);
    expect((await device.status()).unplanned_reboots).toBe(count);
  }
});

it.each([false, true])('writes nothing while the verdict stays, with sickness %s', async (isSick) => {
  const device = new Device();
  await device.cycle();
  device.isSick = isSick;
  await device.cycle();
  device.steps = [];
  await device.cycles(3);
  expect(new Set(device.steps)).toEqual(new Set(['health check', 'request', 'proof']));
});
