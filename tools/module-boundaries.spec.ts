import { execFileSync } from 'node:child_process';
import { REPOSITORY } from '@pawl/test-servers';

const CASES = [
  ['apps/fleet/src/x.ts', '@pawl/rules', []],
  ['apps/fleet/src/x.ts', '@pawl/catalog', ['boundaries/dependencies']],
  ['apps/agent/src/x.ts', '@pawl/api', ['boundaries/dependencies']],
  ['apps/console/src/x.ts', '@pawl/api', ['boundaries/dependencies']],
  ['libs/server/runtime/src/x.ts', '@pawl/agent-core', ['boundaries/dependencies']],
  ['libs/domain/rules/src/x.ts', 'node:fs', ['no-restricted-imports']],
  ['libs/domain/rules/src/x.ts', '../../events/src/index.ts', ['no-restricted-imports']],
  ['libs/stray/x.ts', 'zod', ['boundaries/no-unknown-files']],
];

it('lets imports point one way only', () => {
  // ESLint's native resolver doesn't load within Jest.
  const script = `
    import { Linter } from 'eslint';
    import { moduleBoundaries } from './tools/module-boundaries.js';
    const verdicts = ${JSON.stringify(CASES)}.map(([file, from]) =>
      new Linter().verify(\`import '\${from}';\`, moduleBoundaries([]), process.cwd() + '/' + file));
    console.log(JSON.stringify(verdicts.map((messages) => messages.map(({ ruleId }) => ruleId))));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '--eval', script], { cwd: REPOSITORY });
  expect(JSON.parse(output)).toEqual(CASES.map(([, , rules]) => rules));
});
