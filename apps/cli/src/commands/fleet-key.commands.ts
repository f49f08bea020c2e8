import { routes, type FleetKeyStatus } from '@pawl/api';
import type { Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, print, say, type Columns } from '../terminal/output.ts';
import { duration } from './options.ts';

const COLUMNS: Columns<FleetKeyStatus> = {
  'KEY ID': (row) => row.key_id,
  STATUS: (row) => row.status,
  'ACCEPTED UNTIL': (row) => (row.accepted_until === undefined ? '' : isoTime(row.accepted_until)),
};

export function addFleetKeyCommands(program: Command): void {
  const group = program.command('fleet-key').description('the secrets that device keys are derived from');

  group
    .command('list')
    .description('list their ids')
    .action(async () => print(await new StorageClient().call(routes.listFleetKeys, {}), COLUMNS));

  group
    .command('rotate')
    .description('derive device keys from a new fleet key from now on')
    .option('--overlap <duration>', 'accept the old one for so long (default: until it is retired)', duration)
    .action(async (flags: { overlap?: number }) => {
      print(await new StorageClient().call(routes.rotateFleetKey, { overlap_ms: flags.overlap }), COLUMNS);
      say(
        'Back up the new fleet key. Each device needs a new key from "pawl device key" before the old one is retired.',
      );
    });

  group
    .command('retire')
    .description('refuse the devices whose keys come from an old fleet key')
    .requiredOption('--key-id <id>', 'the old key')
    .option('--overlap <duration>', 'only after so long; this also lets them back in', duration)
    .action(async (flags: { keyId: string; overlap?: number }) => {
      const query = { key_id: flags.keyId, overlap_ms: flags.overlap };
      print(await new StorageClient().call(routes.retireFleetKey, query), COLUMNS);
    });
}
