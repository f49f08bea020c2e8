import { Program } from '@pawl/test-servers';

/** What a command prints. If it fails, all that it printed is the error. */
export async function run(command, env = {}, options = {}) {
  const program = new Program(command, env, options);
  if ((await program.exited) !== 0) throw new Error(`${command.join(' ')} failed:\n${program.output}`);
  return program.stdout;
}
