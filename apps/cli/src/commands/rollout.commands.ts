import { routes, type Rollout } from '@pawl/api';
import type { Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, print, suggest, type Columns } from '../terminal/output.ts';
import { ONLY, percent, ROLLOUT_ID } from './options.ts';
import { addPlanCommands } from './plan.commands.ts';
import { showImpact, showStatus } from './rollout-status.ts';
import { addRouteCommand } from './route-command.ts';
import { addPromoteCommand } from './ship.commands.ts';
import { warnOfUnknownSlot } from './slot-check.ts';

const COLUMNS: Columns<Rollout> = {
  ID: (row) => (row.set ? `${row.id} (set ${row.set.join(',')})` : row.id),
  HARDWARE: (row) => row.firmware.hardware,
  SLOT: (row) => row.firmware.slot,
  BRANCH: (row) => row.branch,
  VERSION: (row) => row.firmware.version + (row.stepping_stone ? ' (stone)' : ''),
  PERCENT: (row) => `${row.percent}%${row.only ? ` of ${row.only}` : ''}`,
  STATUS: (row) =>
    (row.needs_approval ? 'needs approval' : row.status) + (row.approved_by ? `, approved by ${row.approved_by}` : ''),
  CHANGED: (row) => isoTime(row.created_at),
  BY: (row) => row.created_by,
};

export function addRolloutCommands(program: Command): void {
  const group = program.command('rollout').description('who gets which firmware');

  addRouteCommand(group, 'create', routes.createRollout, {
    flags: { stepping_stone: 'every device must install this version before any later one' },
    show: (rollout) => {
      print(rollout, COLUMNS);
      suggest(`rollout expand --rollout-id ${rollout.id} --percent 10`);
    },
  });

  group
    .command('expand')
    .description("set a rollout's percent and activate it")
    .requiredOption(...ROLLOUT_ID)
    .requiredOption('--percent <n>', '1 to 100; it never falls', percent)
    .option('--dry-run', 'tell how many known devices and bytes it would touch, and change nothing')
    .action(async ({ rolloutId, percent, dryRun }: { rolloutId: number; percent: number; dryRun?: boolean }) => {
      if (dryRun) return showImpact(rolloutId, percent);
      print(await new StorageClient().call(routes.expandRollout, { rollout_id: rolloutId, percent }), COLUMNS);
    });

  addRouteCommand(group, 'pause', routes.pauseRollout, {
    description: 'stop a rollout: its devices keep what they have',
    show: COLUMNS,
  });

  addRouteCommand(group, 'resume', routes.resumeRollout, {
    description: 'activate a paused rollout at its percent',
    show: COLUMNS,
  });

  group
    .command('widen')
    .description('let a narrowed rollout reach more devices')
    .requiredOption(...ROLLOUT_ID)
    .requiredOption('--only <selector>', 'the new selector, with fewer terms or more values; "" is everyone')
    .option('--dry-run', 'tell how many known devices and bytes it would touch, and change nothing')
    .action(async ({ rolloutId: rollout_id, only, dryRun }: { rolloutId: number; only: string; dryRun?: boolean }) => {
      const client = new StorageClient();
      if (!dryRun) return print(await client.call(routes.widenRollout, { rollout_id, only }), COLUMNS);
      const { percent: present } = await client.call(routes.rolloutFunnel, { rollout_id });
      return showImpact(rollout_id, present || 100, only);
    });

  addPlanCommands(group);
  addPromoteCommand(group);

  addRouteCommand(group, 'approve', routes.approveRollout, {
    flags: { only: 'the selector that you saw; another one is refused' },
    show: COLUMNS,
  });

  group
    .command('status')
    .description('show how far devices have come, why they failed, and what the plan waits for')
    .requiredOption(...ROLLOUT_ID)
    .option(...ONLY)
    .option('--watch', 'go on showing it, until Ctrl-C')
    .action(showStatus);

  addRouteCommand(group, 'target', routes.rolloutTarget, {
    description: 'show the rollouts that decide for some device',
    show: COLUMNS,
  }).hook('postAction', warnOfUnknownSlot);

  addRouteCommand(group, 'history', routes.rolloutHistory, {
    description: 'show every change, newest first',
    show: COLUMNS,
  }).hook('postAction', warnOfUnknownSlot);
}
