import { copyFileSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, Sandbox } from '@pawl/test-servers';
import { NODE_PACKAGE } from '../../../cli/bin/node-package.js';
import { run } from './commands.fixture.ts';
import { HOST } from './host.fixture.ts';

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

describe("a checkout, on the host's Node", () => {
  // Since the top package has commands, npx takes another way to them here than in the README's test.
  it('runs "npx pawl", which prints nothing of its own', async () => {
    const env = { ...HOST, npm_config_cache: sandbox.path('cache'), npm_config_update_notifier: 'false' };
    expect(await run(['npx', 'pawl', '--version'], env, { cwd: REPOSITORY })).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  it('gets back its link to Node 24, which npm 10 deletes', async () => {
    const cwd = sandbox.path('checkout');
    mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
    const shared = readdirSync(REPOSITORY).filter((name) => name !== 'node_modules');
    for (const name of [...shared, `node_modules/${NODE_PACKAGE}`])
      symlinkSync(join(REPOSITORY, name), join(cwd, name));
    copyFileSync(join(REPOSITORY, 'node_modules/.pawl-installed'), join(cwd, 'node_modules/.pawl-installed'));

    await run(['node', 'tools/setup.js'], HOST, { cwd });
    expect(await run([join(cwd, 'node_modules/.bin/node'), '--version'])).toMatch(/^v24\./);
  });
});
