import { printable } from '@pawl/text';
import { Command } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { addBootchooserCommands } from './commands/bootchooser.commands.ts';
import { addCompletionCommand } from './commands/completion.command.ts';
import { refuseKeyText, refuseSlips } from './commands/slips.ts';
import { answerTab, COMPLETE } from './completion/shells.ts';
import { preferJson } from './terminal/output.ts';

export async function runProgram(typed: string[]): Promise<void> {
  if (typed[0] === COMPLETE) return console.log(answerTab(await createProgram(), typed[1] ?? ''));
  refuseKeyText(typed);
  // Commander's own "help" reads only the first word after it.
  const words = typed[0] === 'help' ? [...typed.slice(1).filter((word) => !word.startsWith('-')), '--help'] : typed;
  await (await createProgram(words)).parseAsync(words, { from: 'user' });
}

export async function createProgram(words: string[] = []): Promise<Command> {
  const program = new Command('pawl')
    .description(manifest.description)
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) })
    // Subcommands have a --version of their own.
    .enablePositionalOptions();
  addVersion(program, words);

  // RAUC calls its bootloader backend many times for one status, so that doesn't wait for the API's schemas to load.
  if (words[0] === 'bootchooser') addBootchooserCommands(program);
  else (await import('./commands/all-commands.ts')).addAllCommands(program);
  addCompletionCommand(program);

  for (const command of withDescendants(program)) {
    command.option('--json', 'print JSON, which is the default when the output is not a terminal');
    command.on('option:json', preferJson);
    refuseSlips(command, words);
    // A group reads no flag after a mistyped subcommand, so no --help or --version there can hide the mistake.
    if (command.commands.length > 0 && command.registeredArguments.length === 0) command.passThroughOptions();
  }
  return program;
}

/** Listeners run in order, so the check comes before the one that prints and exits. */
function addVersion(program: Command, words: string[]): void {
  program.on('option:version', () => {
    if (words.some((word) => !word.startsWith('-')))
      program.error("error: --version alone prints Pawl's own. Put a firmware's --version after the command.");
  });
  program.version(manifest.version);
}

function withDescendants(command: Command): Command[] {
  return [command, ...command.commands.flatMap(withDescendants)];
}
