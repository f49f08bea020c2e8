import { chmodSync, chownSync, cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { AGENT, describeWith, eventually, Program, READY, REPOSITORY, request, Sandbox } from '@pawl/test-servers';
import { run } from './commands.fixture.ts';
import { doMainJob } from './main-job.fixture.ts';

const INSTALL_LIMIT_MS = 900_000;
const NOBODY = { uid: 65_534, gid: 65_534 };
const { version } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'));

/** The machine as it is outside `npm test`: its own Node, which is 20 in CI, and nothing of the checkout. */
const HOST = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|command|config_(local_prefix|global_prefix|prefix))/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};

const sandbox = new Sandbox();
afterAll(() => sandbox.close(), INSTALL_LIMIT_MS);

/** `install` gives the folder of the commands, and that of the package. */
function itRuns(name, install) {
  let bin, folder, server, env, options;

  beforeAll(async () => {
    ({ bin, folder } = await install());
    const cwd = sandbox.path(`${name}-home`);
    mkdirSync(cwd);
    options = { cwd };
    // Root installs, and a plain user runs what it can't write to.
    if (process.getuid() === 0) {
      chmodSync(sandbox.path(), 0o755);
      chownSync(cwd, NOBODY.uid, NOBODY.gid);
      Object.assign(options, NOBODY);
    }
    env = await sandbox.settings({ ...HOST, PATH: bin + delimiter + HOST.PATH, HOME: cwd, PAWL_DATA_DIR: undefined });
    server = await serve();
  }, INSTALL_LIMIT_MS);

  const serve = () => sandbox.adopt(new Program(['pawl', 'serve'], env, options)).waitFor(READY);
  const url = (path) => `http://127.0.0.1:${env.PAWL_STORAGE_PORT}${path}`;

  it('does the main job on its own Postgres and NATS', async () => {
    expect(server.stdout).toMatch(/^ {2}pawl hardware create/m);
    await doMainJob(sandbox.path(`${name}.raucb`), (args) => run(['pawl', ...args], env, options));
  });

  it('has the agent that the other tests run', async () => {
    expect(await run(['pawl-agent', '--help'], env, options)).toContain('pawl-agent');
    expect(readFileSync(join(folder, 'dist/pawl-agent.cjs'), 'utf8')).toBe(readFileSync(AGENT, 'utf8'));
  });

  it("gives the command's output and exit code", async () => {
    expect(await run(['pawl', '--version'], env, options)).toBe(`${version}\n`);
    expect(await new Program(['pawl', 'no-such-command'], env, options).exited).toBe(1);
  });

  it('stops on SIGTERM, and leaves nothing running after kill -9', async () => {
    expect(await server.stop()).toBe(0);
    await (await serve()).stop('SIGKILL');
    await eventually(() => expect(request(url('/healthz'))).rejects.toThrow());
  });
}

describeWith(['postgres', 'nats'], 'the tarball, installed in a project with no install scripts', () => {
  let files;

  itRuns('tarball', async () => {
    const cwd = sandbox.path('project');
    mkdirSync(cwd);
    // Other tests are running the checkout's build, so it must not be made again.
    const pack = ['npm', 'pack', '--ignore-scripts', '--json', '--pack-destination', cwd];
    const [packed] = JSON.parse(await run(pack, HOST, { cwd: REPOSITORY }));
    files = packed.files.map(({ path }) => path);
    writeFileSync(join(cwd, 'package.json'), '{}');
    await run(['npm', 'install', '--ignore-scripts', `./${packed.filename}`], HOST, { cwd });

    // In node_modules/.bin, `node` is Pawl's own. Links elsewhere leave the commands to the host's.
    const bin = sandbox.path('bin');
    mkdirSync(bin);
    for (const name of ['pawl', 'pawl-agent']) symlinkSync(join(cwd, 'node_modules/.bin', name), join(bin, name));
    return { bin, folder: join(cwd, 'node_modules/pawl') };
  });

  it('holds the build and the docs, and no lib', () => {
    const expected = /^(dist\/|docs\/|apps\/\w+\/bin\/|node_modules\/@eplightning\/|package\.json$|README\.md$)/;
    expect(files.filter((path) => !expected.test(path))).toEqual([]);
    expect(existsSync(sandbox.path('project/node_modules/@pawl'))).toBe(false);
  });
});

describeWith(['postgres', 'nats'], 'a git URL, installed globally', () => {
  itRuns('git', async () => {
    // The files as they are now, committed or not.
    const cwd = sandbox.path('repository');
    const listed = await run(
      ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'],
      {},
      { cwd: REPOSITORY },
    );
    for (const file of listed.split('\0').filter((one) => one && existsSync(join(REPOSITORY, one))))
      cpSync(join(REPOSITORY, file), join(cwd, file));
    const commit = 'git -c user.name=test -c user.email=test@example.com commit --quiet --no-gpg-sign --message Pawl';
    await run(['sh', '-c', `git init --quiet && git add --all && ${commit}`], {}, { cwd });

    const prefix = sandbox.path('global');
    await run(['npm', 'install', '--global', '--prefix', prefix, `git+file://${cwd}`], HOST, { cwd: sandbox.path() });
    return { bin: join(prefix, 'bin'), folder: join(prefix, 'lib/node_modules/pawl') };
  });
});
