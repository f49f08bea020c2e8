import { describeError } from '@pawl/errors';
import { createProgram } from './program.ts';
import { say } from './terminal/output.ts';

// `pawl … | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  // Any other error would print the argument, and so the key.
  if (process.argv.some((argument) => argument.includes('PRIVATE KEY-----')))
    throw new Error("Give the key's file, not its text.");
  await (await createProgram(process.argv[2])).parseAsync();
} catch (error) {
  say(`pawl: ${describeError(error)}`);
  // Requests or servers that are still open must not keep a failed command alive.
  process.stderr.write('', () => process.exit(1));
}
