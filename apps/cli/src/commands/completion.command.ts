import { Argument, type Command } from 'commander';
import { SCRIPTS } from '../completion/shells.ts';

export function addCompletionCommand(program: Command): void {
  program
    .command('completion')
    .description('print a script that makes Tab complete commands, flags and files')
    .addArgument(new Argument('<shell>', 'the shell to print it for').choices(Object.keys(SCRIPTS)))
    .addHelpText(
      'after',
      '\nIn ~/.bashrc:  eval "$(pawl completion bash)"\nIn ~/.zshrc:   eval "$(pawl completion zsh)"',
    )
    .action((shell: keyof typeof SCRIPTS) => console.log(SCRIPTS[shell]));
}
