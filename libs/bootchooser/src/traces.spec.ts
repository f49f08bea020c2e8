import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runScenario } from './scenario.ts';

const NAME = 'the traces recorded from barebox';
const FILE = join(import.meta.dirname, '../../../../shared/vectors/bootchooser-traces.json');

if (existsSync(FILE)) {
  describe(NAME, () => {
    const { scenarios } = JSON.parse(readFileSync(FILE, 'utf8'));

    it('hold 1,036 boots', () => {
      expect(scenarios.flatMap(({ boots }) => boots)).toHaveLength(1036);
    });

    it.each(scenarios)('match in scenario $id', (scenario) => {
      expect(runScenario(scenario)).toEqual(
        scenario.boots.map(({ tried, outcome, state }) => ({ tried, outcome, state })),
      );
    });
  });
} else {
  if (process.env.CI) throw new Error(`CI must run "${NAME}", but ${FILE} is missing.`);
  process.stderr.write(`Skipped "${NAME}": ${FILE} is missing.\n`);
  it.todo(NAME);
}
