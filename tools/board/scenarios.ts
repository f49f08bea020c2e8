// What `npm run board -- test` shows. To add a scenario, add an entry.
import assert from 'node:assert/strict';
import { run } from './host.ts';
import type { Fault, Firmware } from './image/firmware.ts';
import type { Lab, Scenario } from './lab.ts';
import { POWER_CUTS } from './power-cuts.ts';
import { shipsTwoSlots } from './shipping.ts';
import { STREAMING } from './streaming.ts';

/** The agent will not try this root filesystem again. */
async function expectBad({ board }: Lab, version: string, reason: string): Promise<void> {
  const status: unknown = JSON.parse(await board.run('pawl-agent status --json'));
  assert.partialDeepStrictEqual(status, { bad: [{ images: [{ slot: 'rootfs', version }], reason }] });
}

/** A bad 2.0 goes through these boots, and the board is back on 1.0 with B marked bad. */
async function fallsBack(lab: Lab, bad: Partial<Firmware>, boots: string, reason: string): Promise<void> {
  const board = await lab.start();
  const rollout = await lab.ship({ version: '2.0', ...bad });
  await board.waitFor(/booting B[^]*booting A/);
  await lab.expectFunnel(rollout, 'failed', [reason]);
  await lab.expectRunning('A', '1.0');
  assert.equal(board.boots.join(' '), boots);
  assert.equal(await board.run('fw_printenv -n BOOT_ORDER'), 'A');
  await expectBad(lab, '2.0', reason);
}

/** The backup finishes the trial of a 2.0 whose own agent is no good, and installs the fix. */
async function backupTakesOver(lab: Lab, fault: Fault, ending: RegExp): Promise<void> {
  const board = await lab.start();
  await board.waitFor(/Kept \S+ as the backup/);
  await lab.expectFunnel(await lab.ship({ version: '2.0', fault }), 'updated');
  await lab.expectRunning('B', '2.0');
  assert.equal(board.console.match(ending)?.length, 3);
  assert.match(board.console, /Starting \/data\/pawl\/launcher\/pawl-agent/);

  await lab.expectFunnel(await lab.ship({ version: '3.0' }), 'updated');
  await lab.expectRunning('A', '3.0');
  assert.match(board.console.slice(board.console.lastIndexOf('Pawl: booting')), /Starting \/usr\/bin\/pawl-agent/);
  assert.deepEqual(board.boots, ['A', 'B', 'A']);
}

export const SCENARIOS = {
  async 'good-update'(lab) {
    const board = await lab.start();
    await lab.expectFunnel(await lab.ship({ version: '2.0' }), 'updated');
    // At once, so that a verdict which is not yet on the disk would be lost.
    await board.cutPower();
    board.powerOn();
    await lab.expectRunning('B', '2.0');
    assert.deepEqual(board.boots, ['A', 'B', 'B']);
  },

  async 'app-update'(lab) {
    const board = await lab.start();
    const bundle = await lab.bundles.appfs(lab.sandbox.path('appfs.raucb'), '2.0');
    await lab.expectFunnel(await lab.rollOut('appfs', '2.0', bundle), 'updated');
    await lab.expectRunning('B', '1.0', '2.0');
    assert.deepEqual(board.boots, ['A', 'B']);
  },

  ship: shipsTwoSlots,

  async panic(lab) {
    await fallsBack(lab, { fault: 'panic' }, 'A B B B A', 'BOOT_FAILED');
    assert.equal(lab.board.console.match(/Kernel panic/g)?.length, 3);
  },

  async hang(lab) {
    await fallsBack(lab, { fault: 'hang' }, 'A B B B A', 'BOOT_FAILED');
    assert.equal(lab.board.console.match(/This system hangs/g)?.length, 3);
    assert.doesNotMatch(lab.board.console, /Kernel panic/);
  },

  unhealthy: (lab) => fallsBack(lab, { fault: 'unhealthy' }, 'A B A', 'UNHEALTHY'),

  // An outage looks the same, so only the third such trial is held against the version.
  async 'no-network'(lab) {
    const board = await lab.start();
    const rollout = await lab.ship({ version: '2.0', fault: 'no-network' });
    await board.waitFor(/(booting B[^]*?booting A[^]*?){3}/);
    await lab.expectFunnel(rollout, 'failed', ['NETWORK_BROKEN']);
    await lab.expectRunning('A', '1.0');
    assert.equal(board.boots.join(' '), 'A B A B A B A');
  },

  ...POWER_CUTS,
  ...STREAMING,

  'broken-agent': (lab) => backupTakesOver(lab, 'broken-agent', /died with status 1/g),
  'hung-agent': (lab) => backupTakesOver(lab, 'hung-agent', /hangs, and is killed/g),

  // With no backup either, the rescue hook reboots until U-Boot falls back.
  async 'no-agent'(lab) {
    const dropIn = '[Service]\nExecStartPre=/bin/rm -f /data/pawl/launcher/pawl-agent\n';
    const files = { 'etc/systemd/system/pawl-agent.service.d/no-backup.conf': dropIn };
    await fallsBack(lab, { fault: 'broken-agent', files }, 'A B B B A', 'BOOT_FAILED');
    assert.equal(lab.board.console.match(/rescue-hook: Rebooting/g)?.length, 3);
  },

  async rescue(lab) {
    const board = await lab.start();
    const rollout = await lab.ship({ version: '2.0' });
    await lab.expectFunnel(rollout, 'updated');
    await board.run('dd if=/dev/vda3 of=/data/start-of-b count=8 && sync');
    const starts = await board.run('cat /sys/class/block/vda[23]/start');
    await board.cutPower();
    // Both root filesystems lose their first sectors, as on worn flash.
    for (const sector of starts.split('\n')) {
      await run(['dd', 'if=/dev/zero', `of=${board.disk}`, `seek=${sector}`, 'count=8', 'conv=notrunc']);
    }
    board.powerOn();

    await board.waitFor(/This is the rescue system/);
    assert.equal(board.boots.join(' '), 'A B B B B A A A rescue');
    await board.run('test ! -e /usr/bin/pawl-agent && dd if=/data/start-of-b of=/dev/vda3 && sync');
    // It reboots by itself, and U-Boot starts over.
    await board.waitFor(/booting rescue[^]*booting B/);
    await lab.expectRunning('B', '2.0');
    await lab.expectFunnel(rollout, 'updated');
  },

  async 'node-to-small'(lab) {
    const board = await lab.start({ firmware: { agent: 'node' } });
    await lab.expectFunnel(await lab.ship({ version: '2.0', agent: 'small' }), 'updated');
    await lab.expectRunning('B', '2.0');
    await board.run('test ! -e /usr/bin/node');

    // The small agent must understand the verdict that the Node agent leaves it.
    const bad = await lab.ship({ version: '3.0', agent: 'node', fault: 'unhealthy' });
    await board.waitFor(/booting B[^]*booting A[^]*booting B/);
    await lab.expectFunnel(bad, 'failed', ['UNHEALTHY']);
    await lab.expectRunning('B', '2.0');
    assert.deepEqual(board.boots, ['A', 'B', 'A', 'B']);
    await expectBad(lab, '3.0', 'UNHEALTHY');
  },
} satisfies Record<string, Scenario>;
