import { join } from 'node:path';
import { describeWith, Program, REPOSITORY } from '@pawl/test-servers';
import { SHORT_RUN } from './faults.ts';

/** The run bounds each of its steps itself, and says which one hung. */
const NO_LIMIT_MS = 3_600_000;

describeWith(['postgres', 'nats', 's3', 'shell'], 'services apart, on a NATS cluster', () => {
  it(
    'keep their promises through a short run of faults',
    async () => {
      const command = [join(REPOSITORY, 'tools/run'), join(import.meta.dirname, 'main.ts')];
      const run = new Program([...command, '--short', '--seed=7', '--outage=1']);
      expect([await run.exited, run.output]).toEqual([0, expect.stringContaining('"violations":0')]);

      const skipped = run.stdout.match(/Skipped .*\n/g) ?? [];
      process.stderr.write(skipped.join(''));
      const counts = JSON.parse(run.stdout.match(/^{.*/m)[0]);
      expect(counts.faults + skipped.length).toBe(SHORT_RUN.length);
      for (const what of ['commands', 'repeated', 'late', 'offers', 'holds', 'actions'])
        expect(counts[what]).toBeGreaterThan(0);
    },
    NO_LIMIT_MS,
  );
});
