import { Command } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { addBootchooserCommands } from './commands/bootchooser.commands.ts';
import { refuseRepeats } from './commands/repeats.ts';
import { preferJson } from './terminal/output.ts';

export async function createProgram(firstWord?: string): Promise<Command> {
  const program = new Command('pawl')
    .description(manifest.description)
    .version(manifest.version)
    // Subcommands have a --version of their own.
    .enablePositionalOptions();

  // RAUC calls its bootloader backend many times for one status, so that doesn't wait for the API's schemas to load.
  if (firstWord === 'bootchooser') addBootchooserCommands(program);
  else (await import('./commands/all-commands.ts')).addAllCommands(program);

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
