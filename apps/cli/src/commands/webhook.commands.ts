import { routes, type DeliveryResult, type QueryInput, type Routes, type Webhook } from '@pawl/api';
import type { Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, report, say, suggest, type Columns } from '../terminal/output.ts';
import { readTextFile } from '../terminal/text-file.ts';
import { oneName } from './options.ts';
import { addRouteCommand } from './route-command.ts';

const COLUMNS: Columns<Webhook> = {
  ID: (row) => row.id,
  RECEIVER: (row) => row.origin,
  FORMAT: (row) => row.format,
  TYPES: (row) => row.types?.join(',') ?? 'default',
  STATUS: (row) => row.status,
  BACKLOG: (row) => row.backlog,
  'LAST RESULT': ({ last_result: last }) => (last ? `${isoTime(last.at)} ${describeResult(last)}` : ''),
};

export function addWebhookCommands(program: Command): void {
  const group = program.command('webhook').description('tell a chat channel or a program what happens');

  group
    .command('add')
    .description('send the events from now on to a URL, and print the secret that signs them, once')
    .requiredOption('--url <url>', "the receiver's URL, or - to read it from standard input")
    .option('--types <types>', 'such as rollout.paused,halt (default: all, or for slack the news of rollouts)')
    .option('--format <format>', 'cloudevents or slack (default: cloudevents)')
    .action(async ({ url, ...query }: { url: string } & QueryInput<Routes['addWebhook']>) => {
      const json = { url: url === '-' ? (await readTextFile('-')).trim() : url };
      const added = await new StorageClient().call(routes.addWebhook, query, { json });
      report(added, `id      ${added.id}`, `secret  ${String(added.secret)}`);
      say("Keep the secret now if the receiver checks signatures: it can't be shown again.");
      suggest(`webhook test ${added.id}`);
    });

  addRouteCommand(group, 'list', routes.listWebhooks, { show: COLUMNS });

  addIdCommand(group, 'remove', 'remove a webhook, and drop its backlog', async (id) => {
    report(await new StorageClient().call(routes.removeWebhook, { id }), `Removed webhook ${id}.`);
  });

  addIdCommand(group, 'test', 'send a test message, and fail unless the receiver takes it', async (id) => {
    const result = await new StorageClient().call(routes.testWebhook, { id });
    report(result, describeResult(result));
    if (!result.delivered) process.exitCode = 1;
  });
}

function addIdCommand(group: Command, name: string, description: string, act: (id: string) => Promise<void>): void {
  group
    .command(name)
    .description(description)
    .argument('[id]', 'the same as --id')
    .option('--id <id>', "the webhook's id, as the list shows it")
    .action((argument: string | undefined, flags: { id?: string }) => act(oneName(argument, flags.id, '--id')));
}

function describeResult({ status, error }: DeliveryResult): string {
  return error ?? `Delivered: the receiver answered ${String(status)}.`;
}
