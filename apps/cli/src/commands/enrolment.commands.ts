import { routes, type Enrolment } from '@pawl/api';
import type { Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, print, report, say, type Columns } from '../terminal/output.ts';
import { duration, HARDWARE, oneName } from './options.ts';
import { addRouteCommand } from './route-command.ts';

const COLUMNS: Columns<Enrolment> = {
  ID: (row) => row.id,
  HARDWARE: (row) => row.hardware,
  NAME: (row) => row.name,
  STATUS: (row) => row.status,
  CLAIMS: ({ claims, max }) => (max === undefined ? claims : `${claims} of ${max}`),
  EXPIRES: ({ expires_at }) => (expires_at === undefined ? 'never' : isoTime(expires_at)),
};

export function addEnrolmentCommands(program: Command): void {
  const group = program.command('enrolment').description('tokens that new devices trade for their own keys');

  addRouteCommand(group, 'create', routes.createEnrolment, {
    description: 'create a token for a factory image, and print it once',
    flags: { lifetime_ms: ['--expires <duration>', 'such as 30d (default: never)', duration] },
    show: (created) => {
      report(created, `id     ${created.id}`, `token  ${String(created.token)}`);
      say("Keep the token now: it can't be shown again. The agent reads it from its enrolment_file.");
    },
  });

  addRouteCommand(group, 'list', routes.listEnrolments, {
    description: 'list the tokens, and how many devices have claimed with each',
    show: COLUMNS,
  });

  group
    .command('revoke')
    .description('stop new claims with a token')
    .argument('[id]', 'the same as --id')
    .option('--id <id>', "the token's id, or the token itself")
    .option(HARDWARE[0], 'its hardware, unless your role covers every one')
    .action(async (argument: string | undefined, flags: { id?: string; hardware?: string }) => {
      const id = oneName(argument, flags.id, '--id').replace(/^pawl_enrol_([0-9a-f]+)_.*/s, '$1');
      print(await new StorageClient().call(routes.revokeEnrolment, { ...flags, id }), COLUMNS);
    });
}
