import { routes, type DeviceBranch } from '@pawl/api';
import { describeError } from '@pawl/text';
import type { Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { parseDeviceList, type ListOptions } from '../device-lists/device-list.ts';
import { ENCODING, readListFile } from '../device-lists/list-file.ts';
import { print, report, say, warn, type Columns } from '../terminal/output.ts';
import { BRANCH, HARDWARE } from './options.ts';
import { addRouteCommand } from './route-command.ts';

const COLUMNS: Columns<DeviceBranch> = {
  HARDWARE: (row) => row.hardware,
  DEVICE: (row) => row.deviceid,
  BRANCH: (row) => row.branch,
};

export function addDeviceBranchCommands(program: Command): void {
  const group = program.command('device-branch').description('which device is on which branch; the default is stable');

  addRouteCommand(group, 'add', routes.addDevice, { show: COLUMNS });

  addRouteCommand(group, 'remove', routes.removeDevice, {
    show: (result, { deviceid }) => report(result, `${deviceid} is on stable.`),
  });

  addRouteCommand(group, 'list', routes.listDevices, {
    description: 'list the devices that were put on a branch',
    show: COLUMNS,
  });

  group
    .command('import')
    .description('put every device in a file on a branch, all or none')
    .requiredOption(...HARDWARE)
    .argument('<file>', 'one id on each line, or a CSV with a deviceid column; - for standard input')
    .requiredOption(...BRANCH)
    .option('--column <name|number>', 'the column with the ids: its header, or its number in a file without one')
    .option(...ENCODING)
    .option('--dry-run', 'print the ids that the file holds, and change nothing')
    .action(importDevices);
}

async function importDevices(
  file: string,
  flags: ListOptions & { encoding?: string; dryRun?: boolean },
): Promise<void> {
  const { deviceids, remarks } = parseDeviceList(await readListFile(file, flags.encoding), flags);
  remarks.forEach(say);
  const { hardware, branch } = flags;
  if (flags.dryRun) {
    // A file can be checked with no server at hand, so this is no failure.
    await checkNames(hardware, branch).catch((error: unknown) =>
      warn(`The import would fail. ${describeError(error)}`),
    );
    return print(
      deviceids.map((deviceid) => ({ hardware, deviceid, branch })),
      COLUMNS,
    );
  }
  const result = await new StorageClient().call(routes.addDevices, flags, { json: deviceids });
  report(result, `${result.devices} devices are on ${branch}, ${result.changed} of them newly.`);
}

async function checkNames(hardware: string, branch: string): Promise<void> {
  await new StorageClient().call(routes.listDevices, { hardware, branch, results: 0 });
}
