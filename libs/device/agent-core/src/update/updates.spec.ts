import { signPoll } from '@pawl/protocol';
import { Device } from '../device.fixture.ts';
import { askToForget } from '../index.ts';

const OLD = 'rootfs 1, appfs 1';
let device, server;

function start(options) {
  device = new Device(options);
  server = device.server;
}
beforeEach(() => start());

const OWN_FILES = ['running', 'state.json', 'state.json.copy'];
const reasonAfter = async (count) => (await device.cycles(count)).failure?.reason;
const bootsOf = (text) => device.boots.filter((boot) => boot.includes(text)).length;
const lastFailure = async () => (await device.status()).last_update.failure?.reason;

describe('a good update', () => {
  it('is asked for in a signed poll that names what is installed', async () => {
    expect(await device.cycle()).toMatchObject({ outcome: 'idle', answered: true });
    const [{ url, headers }] = server.polls;
    const query = { hardware: 'board', deviceid: 'kök 1', slots: 'rootfs,appfs' };
    const userAgent = headers['user-agent'];
    expect(userAgent).toMatch(/^pawl-agent\/\w+ board-rootfs\/1 board-appfs\/1 pawl-health\/ok pawl-crashes\/0$/);
    expect(Object.fromEntries(url.searchParams)).toEqual({ ...query, nonce: expect.any(String) });
    expect(headers).toEqual({
      'accept-encoding': 'identity',
      'user-agent': userAgent,
      'x-pawl-installed': userAgent,
      'x-yfirmware-signature': signPoll('id:secret', { ...query, userAgent }),
    });
  });

  it('installs both slots for one reboot, goes through the store, and leaves no download', async () => {
    server.offer('rootfs', '2').offer('appfs', '2');
    await device.cycles(4);
    expect(device.boots).toEqual([OLD, 'rootfs 2, appfs 2']);
    expect(device.logs.join('\n').match(/(?<=rootfs 2: \w+ → )\w+/g)).toEqual([
      'WRITING',
      'CANDIDATE',
      'STAGED',
      'TRIAL',
      'UPDATED',
    ]);
    expect(await device.status()).toMatchObject({
      booted: 'B',
      slots: [{ version: '2', state: 'READY' }, { version: '2' }],
      problem: null,
    });
    expect((await device.disk.list()).sort()).toEqual(OWN_FILES);
  });

  it('stays through any number of ordinary boots, and an idle agent saves its state once in each', async () => {
    server.offer('rootfs', '2');
    await device.cycles(2);
    device.steps = [];
    for (let boot = 0; boot < 10; boot++) {
      await device.agent.stop();
      device.powerOn();
      await device.cycles(3);
    }
    expect([device.running, device.steps.filter((step) => step === 'after rename state.json.draft').length]).toEqual([
      'rootfs 2, appfs 1',
      10,
    ]);
  });

  it('carries an unchanged slot over: by copy, by its bundle, or not at all if it is there', async () => {
    const update = async (slot, version) => {
      device.writes = [];
      server.offer(slot, version);
      await device.cycles(3);
      return device.writes;
    };
    expect(await update('rootfs', '2')).toEqual(['appfs.B 1', 'rootfs.B 2']);
    expect(await update('appfs', '2')).toEqual(['appfs.A 2', 'rootfs.A 2']);
    expect(await update('appfs', '3')).toEqual(['appfs.B 3']);
    expect(device.boots).toEqual([OLD, 'rootfs 2, appfs 1', 'rootfs 2, appfs 2', 'rootfs 2, appfs 3']);
  });

  it('copies an unchanged slot whose old bundle no longer verifies', async () => {
    server.offer('rootfs', '1', { signed: false }).offer('appfs', '2');
    await device.cycles(4);
    expect(device.running).toBe('rootfs 1, appfs 2');
  });

  it("isn't installed over and over if the firmware calls its version something else", async () => {
    server.offer('rootfs', '2-dirty', { fields: { version: '2' } });
    await device.cycles(6);
    expect([device.boots.length, server.polls.at(-1).headers['user-agent']]).toEqual([
      2,
      expect.stringMatching(/ board-rootfs\/2 board-appfs\/1 /),
    ]);
  });

  it('says so in its report when the firmware calls its version something else', async () => {
    server.offer('rootfs', '1', { fields: { version: '2.0' } }).offer('appfs', '2');
    await device.cycles(4);
    expect(server.reports.filter(({ failure }) => failure)).toMatchObject([
      { slot: 'rootfs', version: '2.0', state: 'UPDATED', failure: { reason: 'VERSION_MISMATCH' } },
    ]);
    server.offer('rootfs', '3');
    await device.cycles(2);
    expect([server.reports.filter(({ failure }) => failure).length, (await device.status()).warnings]).toEqual([1, []]);
  });

  it("warns, once, of a version that a poll can't name", async () => {
    device.flash('rootfs.A', { version: '2.0 (build 5)' });
    await device.cycles(3);
    const warning = expect.stringMatching(/rootfs.*"2.0 \(build 5\)".*can't be sent/);
    expect([device.logs, (await device.status()).warnings]).toEqual([[warning], [warning]]);
  });

  it('needs one reboot for a bundle that comes again under a new version', async () => {
    server.offer('appfs', '2');
    await device.cycles(2);
    server.offer('rootfs', '2');
    await device.cycles(2);
    server.offer('appfs', '2', { fields: { version: '3' } });
    await device.cycles(10);
    expect([device.boots.length, (await device.status()).slots]).toMatchObject([
      4,
      [{ version: '2' }, { version: '3' }],
    ]);
  });

  it("copies an unchanged slot whose bundle can't be had", async () => {
    server.offer('rootfs', '1').offer('appfs', '2');
    server.meddle = ({ kind }) => (kind === 'rootfs' ? { status: 404 } : undefined);
    await device.cycles(8);
    expect(device.running).toBe('rootfs 1, appfs 2');
  });

  it('that rots after it was accepted is noticed, and written again', async () => {
    server.offer('rootfs', '2');
    await device.cycles(2);
    device.firmware('rootfs').boots = false;
    device.powerOn();
    await device.cycles(3);
    expect([device.running, (await device.status()).bad]).toEqual(['rootfs 2, appfs 1', []]);
    expect(device.logs).toContainEqual(expect.stringMatching(/^error: FELL_BACK: B was accepted/));
  });

  it('reports, and replaces, a version that was flashed by hand', async () => {
    server.offer('rootfs', '2');
    await device.cycles(2);
    device.flash('rootfs.B', { version: 'by-hand' }, { writes: 2 });
    await device.cycle();
    expect([server.polls.at(-1).headers['user-agent'], device.running]).toEqual([
      expect.stringContaining('rootfs/by-hand'),
      'rootfs 2, appfs 1',
    ]);
  });

  it('waits while the owner puts off the reboot, writes once, and starts on no chance reboot', async () => {
    device.rebootObjection = 'driving';
    server.offer('rootfs', '2');
    expect((await device.cycles(3)).outcome).toBe('put-off');
    device.powerOn();
    expect(device.running).toBe(OLD);
    device.rebootObjection = undefined;
    await device.cycles(2);
    expect([device.running, device.writes.length, server.downloads.length]).toEqual(['rootfs 2, appfs 1', 2, 1]);
  });

  it('is not held against its version when the reboot command does nothing', async () => {
    device.cannotReboot = true;
    server.offer('rootfs', '2');
    await device.cycles(3);
    device.cannotReboot = false;
    await device.cycles(2);
    expect([device.running, server.downloads.length, await lastFailure()]).toEqual(['rootfs 2, appfs 1', 1, undefined]);
  });
});

describe('a pause', () => {
  it.each([
    ['the download', 2, 0],
    ['the writes', 3, 2],
  ])('that comes during %s is honoured', async (_, nthPoll, writes) => {
    server.offer('rootfs', '2');
    server.meddle = () => void (server.polls.length === nthPoll && server.paused.add('rootfs'));
    await device.cycles(3);
    device.powerOn();
    expect([device.running, device.writes.length]).toEqual([OLD, writes]);
  });

  it('of one slot lets the other go on, with the running version of the first', async () => {
    device.rebootObjection = 'not yet';
    server.offer('rootfs', '2').offer('appfs', '2');
    await device.cycle();
    server.paused.add('rootfs');
    device.rebootObjection = undefined;
    await device.cycles(2);
    expect(device.boots).toEqual([OLD, 'rootfs 1, appfs 2']);
  });
});

describe('firmware that fails to boot', () => {
  beforeEach(async () => {
    server.offer('rootfs', '2', { boots: false }).offer('appfs', '2');
    await device.cycles(2);
  });

  it('is never tried again, across restarts and after its slot is overwritten, while a newer one installs', async () => {
    expect([device.running, bootsOf('rootfs 2'), await lastFailure()]).toEqual([OLD, 3, 'BOOT_FAILED']);
    device.powerOn();
    expect([await reasonAfter(3), device.running]).toEqual(['KNOWN_BAD', OLD]);

    server.paused.add('rootfs');
    await device.cycles(2);
    server.paused.clear();
    expect([await reasonAfter(3), device.running, bootsOf('rootfs 2')]).toEqual(['KNOWN_BAD', 'rootfs 1, appfs 2', 3]);

    server.offer('rootfs', '3');
    await device.cycles(2);
    expect(device.running).toBe('rootfs 3, appfs 2');
  });

  it('is tried again once it is forgotten', async () => {
    await askToForget(device.disk, { version: '2' });
    expect((await device.status()).bad).toEqual([]);
    await device.cycles(4);
    expect([bootsOf('rootfs 2'), (await device.disk.list()).sort()]).toEqual([6, OWN_FILES]);
  });
});

describe('an update is refused before any download', () => {
  it.each([
    ['a lower epoch', 5, 4, 'UNSUPPORTED_DOWNGRADE'],
    ['a missing epoch, which is 0', 1, undefined, 'UNSUPPORTED_DOWNGRADE'],
    ['an unreadable epoch, which is 0', 1, 'five', 'UNSUPPORTED_DOWNGRADE'],
    ["a system that can't read its own epoch", null, 9, 'EPOCH_UNREADABLE'],
  ])('for %s', async (_, own, epoch, reason) => {
    device.flash('rootfs.A', { version: '1', epoch: own });
    server.offer('rootfs', '2', { fields: { epoch } });
    expect([await reasonAfter(2), server.downloads]).toEqual([reason, []]);
  });

  it('but not for an unreadable epoch on a system at 0', async () => {
    server.offer('rootfs', '2', { fields: { epoch: {} } });
    expect((await device.cycle()).outcome).toBe('rebooting');
  });

  it('for a lower version_seq than was accepted, until that is forgotten', async () => {
    server.offer('rootfs', '9', { fields: { version_seq: 9 } });
    await device.cycles(2);
    server.offer('rootfs', '8', { fields: { version_seq: 8 } }).offer('appfs', '2');
    expect([await reasonAfter(2), server.downloads.length]).toEqual(['OLDER_VERSION', 1]);
    await askToForget(device.disk, { sequence: true });
    await device.cycle();
    expect(device.running).toBe('rootfs 8, appfs 2');
  });
});

describe('the installer', () => {
  it('writes nothing of an update with a wrongly signed bundle, and never fetches that again', async () => {
    server.offer('rootfs', '2').offer('appfs', '2', { signed: false });
    expect([await reasonAfter(1), await reasonAfter(3)]).toEqual(['BUNDLE_REFUSED', 'KNOWN_BAD']);
    expect([device.writes, server.downloads.length]).toEqual([[], 2]);
  });

  it('is asked less and less often while it fails to write, and the version stays good', async () => {
    device.writeError = 'I/O error';
    server.offer('rootfs', '2');
    await device.cycles(24);
    expect(device.logs.filter((line) => line.includes('INSTALL_FAILED')).length).toBeLessThan(8);
    device.writeError = undefined;
    await device.cycles(10);
    expect([device.running, server.downloads.length]).toEqual(['rootfs 2, appfs 1', 1]);
  });
});

describe('a bootloader', () => {
  it('is left alone unless the owner opts in, whatever the server says', async () => {
    server.offer('bootloader', '2');
    expect([(await device.cycle()).outcome, device.writes]).toEqual(['idle', []]);
  });

  it('is written last, once the other slots are accepted, and needs no reboot', async () => {
    start({ bootloader: true });
    server.offer('bootloader', '2').offer('rootfs', '2');
    await device.cycle();
    expect(device.firmware('bootloader').version).toBe('1');
    await device.cycles(3);
    expect([device.writes.slice(2), device.boots.length]).toEqual([['bootloader 2'], 2]);
  });
});
