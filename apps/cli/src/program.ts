import { Command } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { addAccessCommands } from './commands/access.commands.ts';
import { addBootchooserCommands } from './commands/bootchooser.commands.ts';
import { addBranchCommands } from './commands/branch.commands.ts';
import { addCredentialCommands } from './commands/credential.commands.ts';
import { addDeviceBranchCommands } from './commands/device-branch.commands.ts';
import { addDeviceCommands } from './commands/device.commands.ts';
import { addEpochCommands } from './commands/epoch.commands.ts';
import { addFirmwareCommands } from './commands/firmware.commands.ts';
import { addFleetKeyCommands } from './commands/fleet-key.commands.ts';
import { addFleetCommands } from './commands/fleet.commands.ts';
import { addHardwareCommands } from './commands/hardware.commands.ts';
import { addLogCommands } from './commands/log.commands.ts';
import { addLoginCommands } from './commands/login.commands.ts';
import { addRolloutCommands } from './commands/rollout.commands.ts';
import { addServeCommand } from './commands/serve.command.ts';
import { addSimulateCommand } from './commands/simulate.command.ts';
import { addSuitCommands } from './commands/suit.commands.ts';
import { addUploadCommands } from './commands/upload.commands.ts';
import { refuseRepeats } from './commands/options.ts';
import { preferJson } from './terminal/output.ts';

export function createProgram(): Command {
  const program = new Command('pawl')
    .description(manifest.description)
    .version(manifest.version)
    // Subcommands have a --version of their own.
    .enablePositionalOptions();

  addServeCommand(program);
  addHardwareCommands(program);
  addUploadCommands(program);
  addFirmwareCommands(program);
  addEpochCommands(program);
  addSuitCommands(program);
  addRolloutCommands(program);
  addFleetCommands(program);
  addBranchCommands(program);
  addDeviceBranchCommands(program);
  addDeviceCommands(program);
  addFleetKeyCommands(program);
  addLoginCommands(program);
  addAccessCommands(program);
  addCredentialCommands(program);
  addLogCommands(program);
  addBootchooserCommands(program);
  addSimulateCommand(program);

  for (const command of withDescendants(program)) {
    command.option('--json', 'print JSON, which is the default when the output is not a terminal');
    command.on('option:json', preferJson);
    refuseRepeats(command);
  }
  return program;
}

function withDescendants(command: Command): Command[] {
  return [command, ...command.commands.flatMap(withDescendants)];
}
