import { routes } from '@pawl/api';
import { versionFault } from '@pawl/protocol';
import { describeError } from '@pawl/text';
import type { Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { ENCODING, readListFile } from '../device-lists/list-file.ts';
import { parseTargetList, type Target, type TargetOptions } from '../hawkbit/target-list.ts';
import { print, report, say, warn } from '../terminal/output.ts';
import { HARDWARE } from './options.ts';

type Flags = TargetOptions & { encoding?: string; dryRun?: boolean };

export function addHawkbitImportCommand(group: Command): void {
  group
    .command('import')
    .description("take over the ids, tokens and versions of hawkBit's targets, all or none")
    .requiredOption(...HARDWARE)
    .argument('<file>', "the JSON of hawkBit's /rest/v1/targets, or a CSV with a header; - for standard input")
    .option('--installed <version>', 'what the devices run, where the file does not say')
    .option('--partial', "import a file that lacks some of hawkBit's pages")
    .option('--column <name>', 'the header of the ids in a CSV')
    .option(...ENCODING)
    .option('--dry-run', 'print the ids and versions that the file holds, and change nothing')
    .action(importTargets);
}

async function importTargets(file: string, flags: Flags): Promise<void> {
  const fault = flags.installed === undefined ? undefined : versionFault(flags.installed);
  if (fault) throw new Error(`--installed ${fault}.`);
  const { targets, remarks } = parseTargetList(await readListFile(file, flags.encoding), flags);
  remarks.forEach(say);

  const { hardware } = flags;
  if (flags.dryRun) {
    // A file can be checked with no server at hand, so this is no failure.
    await checkVersions(hardware, targets).catch((error: unknown) =>
      warn(`The import would fail. ${describeError(error)}`),
    );
    return print(
      targets.map(({ deviceid, version }) => ({ hardware, deviceid, version })),
      { DEVICE: (row) => row.deviceid, VERSION: (row) => row.version ?? '' },
    );
  }
  const result = await new StorageClient().call(routes.importHawkbit, flags, { json: targets });
  // Whoever may import need not be allowed to list firmware.
  await checkVersions(hardware, targets).catch((error: unknown) =>
    warn(`The versions were not checked. ${describeError(error)}`),
  );
  report(result, `Imported ${result.devices} devices of ${hardware}.`);
}

/** The rules can't keep a device from a downgrade unless they know its version. */
async function checkVersions(hardware: string, targets: Target[]): Promise<void> {
  const client = new StorageClient();
  const served = (await client.call(routes.listHawkbit, {})).find((row) => row.hardware === hardware);
  if (!served) throw new Error(`First run: pawl hawkbit enable --hardware ${hardware}`);
  const firmware = await client.list(routes.listFirmware, { hardware, slot: served.slot });
  const known = new Set(firmware.map(({ version }) => version));

  const unstated = targets.filter(({ version }) => version === undefined).length;
  const unknown = targets.filter(({ version }) => version !== undefined && !known.has(version)).length;
  if (unstated > 0) warn(`${unstated} of ${targets.length} devices have no version here. Give it with --installed.`);
  if (unknown > 0) warn(`${unknown} of ${targets.length} devices run a version that Pawl has no firmware for.`);
}
