import { Option, type Command } from 'commander';
import { promote, ship } from '../shipping/ship.ts';
import { BRANCH, HARDWARE, ONLY, percent, ROLLOUT_ID } from './options.ts';
import { PLAN_FLAGS, withPlanOptions } from './plan-options.ts';
import { withUploadOptions } from './upload-options.ts';

const EXIT_CODES = '\nIt exits with 3 if the guard stopped the rollout, and with 4 if it was cancelled or overtaken.';

export function addShipCommand(program: Command): void {
  const command = program
    .command('ship')
    .description('upload a release and roll it out; run it again to go on')
    .argument('<[slot=]file...>', 'SLOT=FILE for each slot; a bare FILE is rootfs')
    .requiredOption(...HARDWARE)
    .requiredOption(...BRANCH)
    .option('--version <version>', "the firmware's version (default: that of the RAUC bundle)")
    .option('--stepping-stone', 'every device must install this release before any later one');
  withUploadOptions(withStartOptions(command)).action(ship);
}

export function addPromoteCommand(rolloutGroup: Command): void {
  const command = rolloutGroup
    .command('promote')
    .description("roll a rollout's firmware, or its whole set, out on another branch")
    .requiredOption(...ROLLOUT_ID)
    .requiredOption('--to <branch>', 'that branch');
  withStartOptions(command).action(promote);
}

function withStartOptions(command: Command): Command {
  command.addOption(
    new Option('--percent <n>', 'start at this percent, with no plan or guard')
      .argParser(percent)
      .conflicts(PLAN_FLAGS),
  );
  return withPlanOptions(command)
    .option(...ONLY)
    .option('--wait', 'show the funnel until the plan ends')
    .option('--dry-run', 'tell what would happen and to how many devices, and change nothing')
    .addHelpText('after', EXIT_CODES);
}
