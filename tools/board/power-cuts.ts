// Scenarios that cut the power. The seed chooses each moment, and the update must succeed all the same.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Status } from '@pawl/agent-core';
import type { Lab, Scenario } from './lab.ts';

/** A unit can be made to wait for this file, so that a scenario doesn't miss its moment. */
const GO = '/data/go';
const waitsForGo = (unit: string): Record<string, string> => ({
  [`etc/systemd/system/${unit}.service.d/wait.conf`]: `[Service]\nTimeoutStartSec=infinity\nExecStartPre=/bin/sh -c 'until [ -e ${GO} ]; do sleep 0.2; done'\n`,
});

/** The trial mounts its bundle, and systemd notes the end of that. */
const BUNDLE_TRIED = /mount-bundle\.mount: Deactivated/;

async function powerCycle({ board }: Lab): Promise<void> {
  await board.cutPower();
  board.powerOn();
}

/** Soon after one of these lines, in the latest boot. */
async function cutAfter(lab: Lab, lines: RegExp[]): Promise<void> {
  const { board, luck } = lab;
  const [line, delayMs] = [luck.pick(lines), luck.below(300)];
  await board.waitFor(line, board.console.lastIndexOf('Pawl: booting'));
  await sleep(delayMs);
  await powerCycle(lab);
}

/** Starts the update, and cuts once a number on the board has come a part of the way to `total`. */
async function cutPartway(lab: Lab, counter: string, total: number): Promise<void> {
  const mark = Math.floor((total * (5 + lab.luck.below(70))) / 100);
  await lab.board.run(`touch ${GO}; sync; until [ "$(${counter})" -ge ${mark} ] 2>/dev/null; do sleep 0.1; done`);
  await powerCycle(lab);
}

export const POWER_CUTS = {
  async 'cut-in-download'(lab) {
    const board = await lab.start({ firmware: { files: waitsForGo('pawl-agent') } });
    const rollout = await lab.ship({ version: '2.0' });
    await cutPartway(lab, 'stat -c %s /data/pawl/rootfs.raucb', statSync(lab.sandbox.path('rootfs-2.0.raucb')).size);
    await lab.expectFunnel(rollout, 'downloading');

    await lab.expectFunnel(rollout, 'updated');
    await lab.expectRunning('B', '2.0');
    assert.deepEqual(board.boots, ['A', 'A', 'B']);
  },

  async 'cut-in-install'(lab) {
    const board = await lab.start({ firmware: { files: waitsForGo('pawl-agent') } });
    const rollout = await lab.ship({ version: '2.0' });
    // With little room to cache writes, the partition is really torn.
    await board.run('echo 1048576 >/proc/sys/vm/dirty_bytes');
    const sectors = 2 * Number(await board.run("df -k / | awk 'END { print $3 }'"));
    await cutPartway(lab, "awk '{ print $7 }' /sys/class/block/vda3/stat", sectors);
    await board.waitFor(/booting A[^]*booting A/);
    await lab.expectFunnel(rollout, 'downloading');

    await cutAfter(lab, [
      /installing .* succeeded/,
      /CANDIDATE → STAGED/,
      /activated slot rootfs\.1/,
      /Rebooting into B/,
    ]);
    await lab.expectFunnel(rollout, 'updated');
    await lab.expectRunning('B', '2.0');
    assert.match(board.boots.join(' '), /^A A (A )?B$/);
  },

  // Two cuts leave the trial its last attempt.
  async 'cut-in-trial'(lab) {
    const board = await lab.start();
    const rollout = await lab.ship({ version: '2.0', files: waitsForGo('my-app') });
    await board.waitFor(/booting B/);
    await cutAfter(lab, [/Starting kernel/, /pawl-launcher: Starting/, /STAGED → TRIAL/, BUNDLE_TRIED]);
    await board.waitFor(/booting B[^]*booting B/);
    await lab.expectFunnel(rollout, 'in_trial');

    await board.run(`touch ${GO}; sync`);
    await cutAfter(lab, [BUNDLE_TRIED, /marked slot rootfs\.1 as good/, /TRIAL → UPDATED/]);
    await lab.expectFunnel(rollout, 'updated');
    await lab.expectRunning('B', '2.0');
    assert.deepEqual(board.boots, ['A', 'B', 'B', 'B']);
  },

  async enrolment(lab) {
    const config = ['enrolment_file = "/data/pawl/enrolment-token"', 'labels_command = "echo rev=c"'];
    const board = await lab.start({ enrols: true, firmware: { config } });
    await board.waitFor(/booting A/);
    await cutAfter(lab, [/Polling /, /Enrolled as/]);
    await board.waitFor(/booting A[^]*booting A/);
    await lab.expectRunning('A', '1.0');
    const status = async (): Promise<Status> => JSON.parse(await board.run('pawl-agent status --json')) as Status;
    const { labels, unplanned_reboots: before } = await status();
    assert.deepEqual(labels, { rev: 'c' });
    const token = await board.run('cat /data/pawl/enrolment-token && rm /data/pawl/enrolment-token && sync');

    // Of these three boots, only the first is unplanned.
    await powerCycle(lab);
    await board.waitFor(/(booting A[^]*){3}/);
    await lab.expectRunning('A', '1.0');
    await board.run('(sleep 1; reboot) >/dev/null 2>&1 & true');
    await board.waitFor(/(booting A[^]*){4}/);
    // The other group's config names no token, so it has only the stored key.
    await lab.expectFunnel(await lab.ship({ version: '2.0' }), 'updated');
    await lab.expectRunning('B', '2.0');
    assert.partialDeepStrictEqual(await status(), { healthy: true, unplanned_reboots: before + 1 });
    assert.deepEqual(board.boots, ['A', 'A', 'A', 'A', 'B']);
    assert.ok(!board.console.includes(token));
  },
} satisfies Record<string, Scenario>;
