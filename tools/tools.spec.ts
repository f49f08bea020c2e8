import { join } from 'node:path';
import { Program, REPOSITORY } from '@pawl/test-servers';

// Jest loads source in its own way, so only a real start shows that a tool's imports work.
it.each(['bench', 'cluster', 'faults'])('"npm run %s" starts, and refuses what it does not know', async (tool) => {
  const program = new Program(
    [join(REPOSITORY, 'tools/run'), `tools/${tool}/main.ts`, '--nonsense'],
    {},
    { cwd: REPOSITORY },
  );
  expect([await program.exited, program.output]).toEqual([1, expect.stringContaining('nonsense')]);
});
