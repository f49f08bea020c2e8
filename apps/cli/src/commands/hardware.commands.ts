import { routes, type Hardware } from '@pawl/api';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { readPublicKey } from '../suit/key-files.ts';
import { warnOfUnsigned } from '../suit/unsigned-rollouts.ts';
import { isoTime, print, suggest, type Columns } from '../terminal/output.ts';
import { HARDWARE, oneName } from './options.ts';
import { addRouteCommand } from './route-command.ts';
import { collect } from './slips.ts';

const COLUMNS: Columns<Hardware> = {
  HARDWARE: (row) => row.hardware,
  CREATED: (row) => isoTime(row.created_at),
  'REQUIRED KEYS': (row) => row.manifest_keys.join(', '),
  ATTRS: (row) => JSON.stringify(row.attrs),
};

export function addHardwareCommands(program: Command): void {
  const group = program.command('hardware').description('kinds of device');

  group
    .command('create')
    .description('create a hardware')
    .argument('[name]', 'the same as --hardware')
    .option(...HARDWARE)
    .option('--attrs <json>', 'a JSON object of your own, such as {"arch":"arm64"}', json)
    .action(async (name: string | undefined, flags: { hardware?: string; attrs?: unknown }) => {
      const hardware = oneName(name, flags.hardware, '--hardware');
      print(await new StorageClient().call(routes.createHardware, { hardware }, { json: flags.attrs }), COLUMNS);
      suggest(`ship --hardware ${hardware} --branch testing --version 1.0.0 IMAGE_FILE`);
    });

  group
    .command('require-manifests')
    .description('roll out only firmware that one of these keys has signed')
    .requiredOption(...HARDWARE)
    .option('--key <file>', 'a public key; give it again for each, since the list replaces the last', collect)
    .option('--vendor <domain>', 'the vendor that manifests must name')
    .addOption(new Option('--off', 'take unsigned firmware again').conflicts(['key', 'vendor']))
    .action(async (flags: { hardware: string; key?: string[]; off?: boolean }) => {
      if (!flags.key && !flags.off) throw new Error('Give --key, or --off.');
      const keys = await Promise.all((flags.key ?? []).map((file) => readPublicKey(file)));
      const pems = keys.map((key) => key.export({ type: 'spki', format: 'pem' }));
      const client = new StorageClient();
      const hardware = await client.call(routes.requireManifests, flags, { json: pems });
      print(hardware, COLUMNS);
      await warnOfUnsigned(client, hardware);
    });

  addRouteCommand(group, 'list', routes.listHardware, {
    description: 'list hardware',
    flags: { hardware: null },
    show: COLUMNS,
  });
}

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`It must be JSON: ${(error as Error).message}.`);
  }
}
