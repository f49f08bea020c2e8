import { routes, type Hardware } from '@pawl/api';
import { InvalidArgumentError, type Command } from 'commander';
import { StorageClient, type Paging } from '../client/storage-client.ts';
import { isoTime, print, suggest, type Columns } from '../terminal/output.ts';
import { HARDWARE, oneName, withPaging } from './options.ts';

const COLUMNS: Columns<Hardware> = {
  HARDWARE: (row) => row.hardware,
  CREATED: (row) => isoTime(row.created_at),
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
      suggest(`upload --hardware ${hardware} --slot rootfs --version 1.0.0 IMAGE_FILE`);
    });

  withPaging(group.command('list').description('list hardware')).action(async (flags: Paging) => {
    print(await new StorageClient().list(routes.listHardware, flags), COLUMNS);
  });
}

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`It must be JSON: ${(error as Error).message}.`);
  }
}
