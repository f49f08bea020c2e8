import { routes, type Query, type Reply, type Routes } from '@pawl/api';
import { describeDuration, describeRate } from '@pawl/rules';
import { Option, type Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, print, report, warn, type Columns } from '../terminal/output.ts';
import { BRANCH, DEVICE_ID, HARDWARE, ONLY, SLOT, ROLLOUT_ID } from './options.ts';
import { PLAN_FLAGS, planQuery, withPlanOptions, type PlanFlags } from './plan-options.ts';
import { addRouteCommand } from './route-command.ts';

const HALT_COLUMNS: Columns<Reply<Routes['listHalts']>[number]> = {
  HARDWARE: (row) => row.hardware,
  SLOT: (row) => row.slot ?? '(all)',
  BRANCH: (row) => row.branch ?? '(all)',
  DEVICES: (row) => [row.deviceid, row.only].filter(Boolean).join(', ') || '(all)',
  SINCE: (row) => isoTime(row.created_at),
  BY: (row) => row.created_by,
  REASON: (row) => row.reason ?? '',
};

export function addPlanCommands(rolloutGroup: Command): void {
  const planCommand = rolloutGroup
    .command('plan')
    .description('let Pawl expand a rollout step by step, and pause it if too many devices fail')
    .requiredOption(...ROLLOUT_ID);
  withPlanOptions(planCommand)
    .addOption(
      new Option('--cancel', 'end the plan and its guard, and leave the rollout as it is').conflicts(PLAN_FLAGS),
    )
    .action(plan);

  addRouteCommand(rolloutGroup, 'halt', routes.declareHalt, {
    description: "hold every device of a hardware, slot or branch, whatever its rollouts' states",
    flags: { reason: 'why, for whoever finds the halt', deviceid: 'only this device' },
    show: showHalted,
  });

  rolloutGroup
    .command('release')
    .description('release every halt within a hardware, slot or branch, and show those that remain')
    .requiredOption(...HARDWARE)
    .option(...SLOT)
    .option(...BRANCH)
    .option(...ONLY)
    .option(...DEVICE_ID)
    .action(release);

  addRouteCommand(rolloutGroup, 'halts', routes.listHalts, {
    description: 'show the halts in force',
    flags: { at: null },
    show: HALT_COLUMNS,
  });
}

async function plan(flags: PlanFlags & { rolloutId: number; cancel?: boolean }): Promise<void> {
  const { rolloutId: rollout_id, cancel } = flags;
  const status = cancel
    ? await new StorageClient().call(routes.cancelPlan, { rollout_id })
    : await new StorageClient().call(routes.planRollout, { rollout_id, ...planQuery(flags) });
  if (cancel || !status.settings) return report(status, status.detail);

  const { steps, soak_ms, max_failure_rate } = status.settings;
  const terms = `a soak of ${describeDuration(soak_ms)} and a failure limit of ${describeRate(max_failure_rate)}`;
  report(status, `Rollout ${rollout_id} goes to ${steps.join('%, ')}%, with ${terms}. ${status.detail}`);
}

async function showHalted(halts: Reply<Routes['declareHalt']>, flags: Query<Routes['declareHalt']>): Promise<void> {
  print(halts, HALT_COLUMNS);
  // Any name can be a slot, so the server can't refuse a misspelt one.
  if (flags.slot && (await new StorageClient().call(routes.rolloutHistory, { ...flags, results: 1 })).length === 0) {
    warn(`This halt covers no rollout yet. Check that the slot is spelt "${flags.slot}".`);
  }
}

async function release(flags: Query<Routes['releaseHalts']>): Promise<void> {
  const client = new StorageClient();
  const before = await client.call(routes.listHalts, flags);
  const remaining = await client.call(routes.releaseHalts, flags);
  if (remaining.length === 0) return report(remaining, `No halt is in force on ${flags.hardware}.`);
  print(remaining, HALT_COLUMNS);
  const parts = ['slot', 'branch', 'only', 'deviceid'] as const;
  if (before.every((halt) => remaining.some((left) => parts.every((part) => left[part] === halt[part]))))
    warn('No halt was released. Compare your flags with the halts that remain.');
}
