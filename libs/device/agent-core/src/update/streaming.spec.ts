import { Device, HOUR } from '../device.fixture.ts';
import { TRUST } from '../server/server.fixture.ts';

const [OLD, NEW] = ['rootfs 1', 'rootfs 2'];
const ADAPTIVE = { verity: 'adaptive' };
let device, server;

function start(config) {
  device = new Device({ slots: ['rootfs'], config: { streams: true, ...config } });
  server = device.server;
}
beforeEach(() => start());

const wholeDownloads = () => server.downloads.filter(({ last }) => last === undefined).length;
const fetched = () => server.downloads.reduce((sum, { start, last }) => sum + last + 1 - start, 0);
const failures = () => server.reports.flatMap(({ failure }) => failure?.reason ?? []);
const leaveNoRoom = () => (device.disk.freeBytes = async () => 2 ** 20);

describe('a bundle', () => {
  it('that is adaptive is streamed, tried, and reported with its cost', async () => {
    server.offer('rootfs', '2', ADAPTIVE);
    await device.cycles(2);
    expect([device.running, wholeDownloads()]).toEqual([NEW, 0]);
    expect(server.reports.at(-1)).toMatchObject({ state: 'UPDATED', fetched_bytes: fetched() });
  });

  it.each([
    ['is plain', {}],
    ['is not adaptive', { verity: 'whole' }],
    ['meets a kernel without nbd', ADAPTIVE, () => device.flash('rootfs.A', { version: '1', streams: false })],
    ['meets an owner who wants no streams', ADAPTIVE, () => start({ streams: false })],
    ['lies on a server that ignores Range', ADAPTIVE, () => (server.meddle = ({ last }) => last && { status: 200 })],
  ])('that %s is downloaded', async (_, traits, ...[prepare]) => {
    prepare?.();
    server.offer('rootfs', '2', traits);
    await device.cycles(2);
    expect([device.running, wholeDownloads(), failures()]).toEqual([NEW, 1, []]);
    expect(server.reports.at(-1).fetched_bytes).toBeGreaterThanOrEqual(3000);
  });

  it('that has no room is streamed though it is not adaptive, and else says why it cannot be', async () => {
    leaveNoRoom();
    server.offer('rootfs', '2', { verity: 'whole' });
    await device.cycles(2);
    expect(device.running).toBe(NEW);
    server.offer('rootfs', '3');
    expect((await device.cycle()).failure).toEqual({
      reason: 'NO_SPACE',
      detail: expect.stringContaining("can't be streamed: it is no verity bundle"),
    });
  });

  it('for a slot with no second copy is downloaded', async () => {
    device = new Device({ slots: ['rootfs'], bootloader: true, config: { streams: true } });
    server = device.server.offer('bootloader', '2', ADAPTIVE);
    expect([(await device.cycle()).outcome, wholeDownloads()]).toEqual(['updated', 1]);
  });

  it('whose streamed install fails is downloaded next, and not blamed', async () => {
    server.offer('rootfs', '2', ADAPTIVE);
    device.onInstall = (bundle) => (device.writeError = typeof bundle === 'string' ? undefined : 'no loopback');
    await device.cycles(4);
    expect([device.running, wholeDownloads(), failures()]).toEqual([NEW, 1, ['INTERRUPTED', 'INTERRUPTED']]);
  });

  it('is blamed for its signature only once a download has shown it', async () => {
    server.offer('rootfs', '2', { ...ADAPTIVE, signed: false });
    expect((await device.cycle()).failure.reason).toBe('BUNDLE_REFUSED');
    expect([wholeDownloads(), device.writes]).toEqual([1, []]);
  });
});

describe('a stream', () => {
  beforeEach(() => server.offer('rootfs', '2', ADAPTIVE));

  it('outlasts links that expire and connections that drop', async () => {
    device.onInstall = () => server.linkGeneration++;
    server.meddle = ({ last }) => (last && server.requests.length % 3 === 0 ? { cutAfter: 0 } : undefined);
    await device.cycles(2);
    expect([device.running, wholeDownloads(), failures()]).toEqual([NEW, 0, []]);
  });

  it('is tried again after an outage, as a stream, with nothing held against the version', async () => {
    device.onInstall = () => (server.meddle = ({ last }) => last && { status: 503 });
    expect((await device.cycle()).failure.reason).toBe('DOWNLOAD_FAILED');
    [device.onInstall, server.meddle] = [undefined, () => undefined];
    await device.cycles(3);
    expect([device.running, wholeDownloads(), (await device.status()).bad]).toEqual([NEW, 0, []]);
    expect(server.reports.map(({ state }) => state)).not.toContain('FAILED');
  });

  it('is not activated after a pause, and not fetched again after the resume', async () => {
    device.onInstall = () => server.paused.add('rootfs');
    expect((await device.cycle()).failure.reason).toBe('WITHDRAWN');
    expect(device.boots).toEqual([OLD]);
    server.paused.clear();
    await device.cycles(2);
    expect([device.running, device.writes]).toEqual([NEW, ['rootfs.B 2']]);
  });
});

describe('the trial of a streamed bundle', () => {
  it.each([
    ['has lost its keyring', { keyring: false }],
    ["can't mount a bundle", { mounts: false }],
  ])('fails for firmware that %s', async (_, traits) => {
    server.offer('rootfs', '2', { ...ADAPTIVE, ...traits });
    await device.cycles(4);
    expect([device.running, (await device.status()).bad]).toMatchObject([OLD, [{ reason: 'CANNOT_UPDATE' }]]);
  });

  it.each([
    ['passes', 'room', NEW, () => undefined],
    ['fails', 'no room', OLD, leaveNoRoom],
  ])("%s for firmware that can't stream, with %s for a download", async (_, __, running, prepare) => {
    prepare();
    server.offer('rootfs', '2', { ...ADAPTIVE, streams: false });
    await device.cycles(3);
    expect(device.running).toBe(running);
    expect((await device.disk.list()).filter((name) => !/^(state|running)/.test(name))).toEqual([]);
  });

  it.each([
    ['is down', { status: 503 }],
    ['ignores Range', { status: 200 }],
  ])('is never held against the version while its link %s', async (_, answer) => {
    server.offer('rootfs', '2', ADAPTIVE);
    server.meddle = ({ last }) => (last && device.running === NEW ? answer : undefined);
    await device.cycles(20);
    expect(device.boots.filter((boot) => boot === NEW).length).toBeGreaterThan(3);
    expect([new Set(failures()), (await device.status()).bad]).toEqual([new Set(['INTERRUPTED']), []]);
  });

  it('still finds firmware that has broken the network', async () => {
    server.offer('rootfs', '2', { ...ADAPTIVE, networkError: 'ENETUNREACH' });
    await device.cycles(20);
    expect((await device.status()).bad).toMatchObject([{ reason: 'NETWORK_BROKEN' }]);
  });

  it('passes while the rollout is paused, and is repeated if the link has expired too', async () => {
    for (const [version, expiry, running] of [
      ['2', 0, NEW],
      ['3', 1, NEW],
    ]) {
      server.offer('rootfs', version, ADAPTIVE).paused.clear();
      await device.cycle();
      server.paused.add('rootfs');
      server.linkGeneration += expiry;
      await device.cycles(2);
      expect(device.running).toBe(running);
    }
    server.paused.clear();
    await device.cycles(3);
    expect([device.running, (await device.status()).bad]).toEqual(['rootfs 3', []]);
  });
});

describe('with trusted keys', () => {
  const otherBundle = () => new Device().server.offer('rootfs', '6', ADAPTIVE).offers.get('rootfs').bytes;
  beforeEach(() => {
    start({ trust: TRUST });
    server.offer('rootfs', '2', ADAPTIVE);
  });

  it('a bundle is streamed if its manifest binds the verity root', async () => {
    await device.cycles(2);
    expect([device.running, wholeDownloads()]).toEqual([NEW, 0]);
  });

  it('it is downloaded if not, and the log says why', async () => {
    server.sign('rootfs', { veritySha256: undefined });
    await device.cycles(2);
    expect([device.running, wholeDownloads()]).toEqual([NEW, 1]);
    expect(device.logs).toContainEqual(expect.stringContaining("doesn't bind its verity root"));
  });

  it('a partition that was streamed before there were keys is written again', async () => {
    device.config.trust = undefined;
    device.rebootObjection = 'busy';
    device.restartAgent();
    await device.cycle();
    Object.assign(device, { rebootObjection: undefined }).config.trust = TRUST;
    device.restartAgent();
    await device.cycles(2);
    expect([device.running, device.writes]).toEqual([NEW, ['rootfs.B 2', 'rootfs.B 2']]);
  });

  it('another bundle that RAUC would take is never written, at whichever request the server swaps it in', async () => {
    for (let swapAt = 1; swapAt <= 12; swapAt++) {
      start({ trust: TRUST });
      const offer = server.offer('rootfs', '2', ADAPTIVE).offers.get('rootfs');
      server.meddle = () => void (server.downloads.length >= swapAt && (offer.bytes = otherBundle()));
      await device.cycles(3);
      expect([swapAt, ...device.writes]).not.toContain('rootfs.B 6');
    }
  });
});

describe("the owner's limits", () => {
  it.each([
    ['download', {}],
    ['stream', ADAPTIVE],
  ])('hold a %s to its rate', async (_, traits) => {
    start({ maxBytesPerSecond: 100 });
    server.offer('rootfs', '2', traits);
    await device.cycle();
    const { fetched_bytes } = server.reports.at(-1);
    expect(fetched_bytes).toBeGreaterThan(500);
    expect(device.now).toBe(10 * fetched_bytes);
  });

  it('let a download come early, and wake the agent to install it in a window that its polls would miss', async () => {
    start({ pollIntervalMs: 24 * HOUR });
    device.untilWindow = () => (device.now < 5 * HOUR ? 5 * HOUR - device.now : device.now < 5.5 * HOUR ? 0 : HOUR);
    server.offer('rootfs', '2');
    expect((await device.cycle()).outcome).toBe('put-off');
    expect([wholeDownloads(), device.writes]).toEqual([1, []]);
    expect((await device.cycle()).outcome).toBe('rebooting');
  });

  it('put off the reboot if the window closes during the install', async () => {
    server.offer('rootfs', '2');
    device.onInstall = () => (device.untilWindow = () => HOUR);
    expect((await device.cycle()).outcome).toBe('put-off');
    expect([device.writes, device.boots]).toEqual([['rootfs.B 2'], [OLD]]);
  });
});
