import { routes, type Branch, type Protection } from '@pawl/api';
import type { Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, print, report, type Columns } from '../terminal/output.ts';
import { BRANCH, oneName } from './options.ts';
import { addRouteCommand } from './route-command.ts';

const COLUMNS: Columns<Branch> = { BRANCH: (row) => row.branch };

const PROTECTION_COLUMNS: Columns<Protection> = {
  BRANCH: (row) => row.branch,
  HARDWARE: (row) => row.hardware ?? '(all)',
  'PROTECTED SINCE': (row) => isoTime(row.created_at),
  BY: (row) => row.created_by,
};

export function addBranchCommands(program: Command): void {
  const group = program.command('branch').description('branches; stable and testing always exist');

  group
    .command('create')
    .description('create a branch')
    .argument('[name]', 'the same as --branch')
    .option(...BRANCH)
    .action(async (name: string | undefined, flags: { branch?: string }) => {
      print(
        await new StorageClient().call(routes.createBranch, { branch: oneName(name, flags.branch, '--branch') }),
        COLUMNS,
      );
    });

  addRouteCommand(group, 'list', routes.listBranches, { description: 'list branches', show: COLUMNS });

  addRouteCommand(group, 'protect', routes.protectBranch, {
    description: "make a branch's rollouts wait for a second person's approval",
    flags: { hardware: 'only for this hardware (default: all)' },
    show: PROTECTION_COLUMNS,
  });

  addRouteCommand(group, 'unprotect', routes.unprotectBranch, {
    description: 'let them start without one',
    flags: { hardware: 'only for this hardware (default: all)' },
    show: (remaining, { branch }) =>
      remaining.length > 0 ? print(remaining, PROTECTION_COLUMNS) : report(remaining, `${branch} is not protected.`),
  });

  addRouteCommand(group, 'protections', routes.listProtections, { show: PROTECTION_COLUMNS });
}
