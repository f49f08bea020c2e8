import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Sandbox } from '@pawl/test-servers';
import { runCli } from './pawl.fixture.ts';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const run = (line, ...extra) => runCli({}, `bootchooser ${line}`, ...extra);
const failure = (message) => ({ code: 1, stdout: '', stderr: expect.stringContaining(message) });

function file(name, content) {
  mkdirSync(dirname(sandbox.path(name)), { recursive: true });
  writeFileSync(sandbox.path(name), content);
  return sandbox.path(name);
}

const SETTINGS = 'nv bootchooser.targets="A B"\nnv bootchooser.retry=1\n';

describe('bootchooser run', () => {
  it('prints what each boot does', async () => {
    const config = { targets: [{ name: 'A' }, { name: 'B' }], default_attempts: 1 };
    const { code, json } = await run(
      'run',
      file('s.json', JSON.stringify({ config, initial: {}, boots: [{ failing: ['A'] }, {}] })),
    );
    const counters = (remaining_attempts) => ({ priority: 1, remaining_attempts });
    const state = (last_chosen, b) => ({
      targets: { A: counters(0), B: counters(b) },
      last_chosen,
      attempts_locked: 0,
    });
    expect(code).toBe(0);
    expect(json).toEqual([
      { tried: ['A'], outcome: 'failed', state: state(1, 1) },
      { tried: ['B'], outcome: 'started', state: state(2, 0) },
    ]);
  });

  it.each([
    ['', 'The file is empty.'],
    ['{\n"config": 1,}', 'line 2'],
    ['{"scenarios": []}', 'Give one scenario'],
    ['{"config": {"targets": [{}]}}', 's.json: config.targets[0].name is missing.'],
  ])('refuses %j', async (content, message) => {
    expect(await run('run', file('s.json', content))).toMatchObject(failure(message));
  });
});

describe('bootchooser check', () => {
  it('fails unsound settings with a run that replays', async () => {
    const { code, json, stdout } = await run('check', file('env', SETTINGS));
    expect({ code, verdict: json.verdict }).toEqual({ code: 1, verdict: 'unbootable' });
    const replay = await run('run', file('run.json', stdout));
    expect(replay.json.map(({ outcome }) => outcome)).toEqual(['started', 'started', 'started', 'no-target']);
  });

  it('passes them with a recovery system, as saved on Windows', async () => {
    const text = `\uFEFF${SETTINGS}nv boot.default="bootchooser rescue"\n`.replaceAll('\n', '\r\n');
    expect(await run('check', file('env', text))).toMatchObject({ code: 0, json: { verdict: 'sound', boots: [] } });
  });

  it('reads past a comment in a legacy code page', async () => {
    const path = file('env', Buffer.from(`# Für das Gerät\n${SETTINGS}`, 'latin1'));
    expect((await run('check', path)).json.config).toMatchObject({ retry: true });
  });

  it.each(['env', 'env/nv'])('reads the folder %s', async (folder) => {
    file('env/nv/bootchooser.targets', 'A B\n');
    file('env/nv/bootchooser.reset_attempts', 'reset');
    file('env/nv/boot.default', 'bootchooser rescue\n');
    file('env/nv/splash', Buffer.from([0xff]));
    expect(await run('check', sandbox.path(folder))).toMatchObject({ code: 1, json: { verdict: 'looping' } });
  });

  it('exits with 2 when it meets its limit', async () => {
    const path = file('env', `${SETTINGS}nv bootchooser.default_attempts=60000`);
    expect(await run('check', path)).toMatchObject({ code: 2, json: { verdict: 'undecided' } });
  });

  it('names a file that is not there', async () => {
    expect(await run('check', sandbox.path('absent'))).toMatchObject(failure('absent'));
  });
});

describe('bootchooser backend and boot', () => {
  const state = () => sandbox.path('data/bootstate');
  const onBoard = (command, words) => run(command, '--settings', file('env', SETTINGS), '--state', state(), ...words);
  const backend = (...words) => onBoard('backend', words);
  const boot = (...words) => onBoard('boot', words);

  it('answers from the defaults without creating a state', async () => {
    expect(await backend('get-primary')).toMatchObject({ code: 0, stdout: 'A\n' });
    expect(await backend('get-state', 'B')).toMatchObject({ code: 0, stdout: 'good\n' });
    expect(existsSync(state())).toBe(false);
  });

  it('falls back from an update that is never marked good', async () => {
    expect(await backend('set-primary', 'B')).toMatchObject({ code: 0, stdout: '' });
    for (const tried of 'BBBA') expect((await boot('--reset-reason', 'WDG')).json.tried).toEqual([tried]);
    expect((await backend('get-state', 'B')).stdout).toBe('bad\n');

    await backend('set-state', 'A', 'good');
    expect(JSON.parse(readFileSync(state(), 'utf8'))).toMatchObject({
      format: 1,
      value: { targets: { A: { priority: 10, remaining_attempts: 3 }, B: { priority: 20, remaining_attempts: 0 } } },
    });
  });

  it('has no primary once every target is bad or spent', async () => {
    await backend('set-state', 'A', 'bad');
    expect(await boot('--failing', 'A,B')).toMatchObject({
      code: 0,
      json: { tried: [...'BBB'], outcome: 'no-target' },
    });
    expect(await backend('get-primary')).toMatchObject(failure('No target is primary'));
  });

  it('uses the copy of a damaged state, and never takes a lost one for a new one', async () => {
    await backend('set-primary', 'B');
    file('data/bootstate', 'garbage');
    expect(await backend('get-primary')).toMatchObject({
      stdout: 'B\n',
      stderr: expect.stringContaining('Using its copy'),
    });
    file('data/bootstate.copy', '');
    expect(await boot()).toMatchObject(failure("Can't read the state"));
  });

  it('writes nothing on bad input', async () => {
    expect(await backend('set-primary', 'C')).toMatchObject(failure('There is no boot target "C"'));
    expect(await backend('set-state', 'A', 'fine')).toMatchObject(failure('good, bad'));
    expect(await boot('--failing', 'C')).toMatchObject(failure('There is no boot target "C"'));
    expect(await boot('--reset-reason', 'cold')).toMatchObject(failure('POR, RST, WDG, unknown'));
    expect(existsSync(state())).toBe(false);
  });
});
