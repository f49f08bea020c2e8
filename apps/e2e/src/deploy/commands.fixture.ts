import { Program } from '@pawl/test-servers';

/** What a program prints. If it fails, all that it printed is the error. */
export async function outputOf(program) {
  const code = await program.exited;
  if (code !== 0) throw new Error(`It exited with ${code}:\n${program.output}`);
  return program.stdout;
}

export const run = (command, env = {}, options = {}) => outputOf(new Program(command, env, options));
