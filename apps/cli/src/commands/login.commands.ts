import { routes } from '@pawl/api';
import type { Command } from 'commander';
import { findInstance } from '../client/instance.ts';
import { StorageClient } from '../client/storage-client.ts';
import { consoleLink } from '../login/console-link.ts';
import { isForPeople, isoTime, print, report, say } from '../terminal/output.ts';
import { GRANT_COLUMNS } from './access.commands.ts';

export function addLoginCommands(program: Command): void {
  program
    .command('login')
    .description('sign in with an ssh key; later commands act as its user')
    .option('--ssh-key, --key <file>', 'the key (default: the first in ssh-agent or ~/.ssh that Pawl knows)')
    .option('--show-ticket', 'print the ticket too, for curl')
    .action(async (flags: { key?: string; showTicket?: boolean }) => {
      const { user, url, expires_at, ticket } = await findInstance().login.start(flags.key);
      if (process.env.PAWL_TOKEN) say('PAWL_TOKEN is set, and commands use that until you unset it.');
      if (flags.showTicket) report({ user, url, expires_at, ticket }, ticket);
      else report({ user, url, expires_at }, `Signed in to ${url} as ${user}.`);
    });

  program
    .command('logout')
    .description('end that login, and forget it')
    .action(async () => {
      const user = await findInstance().login.end();
      report({ user }, user ? `Signed ${user} out.` : 'Nobody was signed in.');
    });

  program
    .command('whoami')
    .description('show who commands act as, and what they may do')
    .action(async () => {
      const identity = await new StorageClient().call(routes.whoami, {});
      const { user, expires_at, grants } = identity;
      report(
        identity,
        `You are ${user}${expires_at ? `, with a ticket that lasts until ${isoTime(expires_at)}` : ''}.`,
      );
      if (isForPeople()) print(grants, GRANT_COLUMNS);
    });

  program
    .command('console')
    .description('print a link that signs a browser in as you, once')
    .action(async () => {
      const link = await consoleLink(findInstance());
      report(link, link.url);
    });
}
