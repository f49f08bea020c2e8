import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AGENT, Program, REPOSITORY, Sandbox } from '@pawl/test-servers';
import { identify, readConfig } from './config.ts';

const BASE = 'server = "https://ota.example.com/"\nhardware = "board"\n';
const sandbox = new Sandbox();
afterEach(() => sandbox.close());

function file(name, content) {
  writeFileSync(sandbox.path(name), content);
  return sandbox.path(name);
}

it('reads the sample config', async () => {
  const config = await readConfig(join(REPOSITORY, 'infra/device/agent.toml'));
  expect([config.state_dir, config.poll_interval, Object.keys(config.slots)]).toEqual([
    '/data/pawl',
    1800,
    ['rootfs', 'appfs'],
  ]);
});

it.each([
  ['007\n', 'ab12:secret\n'],
  ['007\0', '{\n  "key": "ab12:secret"\n}\n'],
  [`007${'\0'.repeat(10)}`, `ab12:secret${'\0'.repeat(117)}`],
  [`007${'\0'.repeat(10)}\n`, Buffer.from(`ab12:secret${'\0'.repeat(20)}`, 'utf16le')],
  [Buffer.from(`007\0${'\xff'.repeat(252)}`, 'latin1'), Buffer.from(`ab12:secret${'\xff'.repeat(5)}`, 'latin1')],
  [Buffer.from('007\0\0', 'utf16le').swap16(), Buffer.from('ab12:secret', 'utf16le')],
  ['\uFEFF007\r\n', Buffer.from('\uFEFFab12:secret\r\n', 'utf16le')],
])('reads an id and its key from files beside the config, in form %#', async (id, key) => {
  file('id', id);
  file('key', key);
  const config = await readConfig(file('agent.toml', `\uFEFF${BASE}device_id_file = "id"\r\nkey_file = "key"\r\n`));
  expect(await identify(config)).toMatchObject({
    server: 'https://ota.example.com',
    deviceid: '007',
    deviceKey: 'ab12:secret',
  });
});

it('reads unit-7 from an EEPROM', async () => {
  file('id', `unit-7${'\0'.repeat(10)}`);
  const { deviceid } = await identify(await readConfig(file('agent.toml', `${BASE}device_id_file = "id"`)));
  expect(deviceid).toBe('unit-7');
});

it.each([
  [Buffer.alloc(16, 0xff), /must not be empty/],
  [`unit-7${'\0'.repeat(10)}rev-c`, /without control characters, and is "unit-7\\u0000/],
])('refuses an id file of form %#', async (id, message) => {
  file('id', id);
  await expect(identify(await readConfig(file('agent.toml', `${BASE}device_id_file = "id"`)))).rejects.toThrow(message);
});

it('warns of an invisible character in a value that it takes', async () => {
  const toml = `${BASE}# no\u00a0matter\ndevice_id = "d"\nhealth_check = "test\u00a0-e /run/ok"`;
  expect((await readConfig(file('agent.toml', toml))).warnings).toEqual([
    expect.stringMatching(/health_check has a no-break space \(U\+00A0\)/),
  ]);
});

it('reads its trusted keys', async () => {
  const { publicKey } = generateKeyPairSync('ed25519');
  file('owner.pem', publicKey.export({ type: 'spki', format: 'pem' }));
  const toml = `${BASE}device_id = "d"\nvendor = "example.com"\ntrusted_keys = ["owner.pem"]`;
  const { trust } = await identify(await readConfig(file('agent.toml', toml)));
  expect([trust.vendor, trust.keys.map((key) => key.equals(publicKey))]).toEqual(['example.com', [true]]);
});

it.each([
  ['hardware = "board"', /server is missing/],
  [BASE, /either device_id or device_id_file/],
  [`${BASE}download_rate_limit = "1M"`, /download_rate_limit must be a number of kilobytes a second, 8 or more/],
  [`${BASE}install_window = "2am-5am"`, /install_window must be a time of day such as "02:00-05:00"/],
  [`${BASE}device_id = "d"\nstream = true\ntrial_needs_server = false`, /stream = true needs trial_needs_server/],
  [`${BASE}device_id = 7`, /device_id must be text, in quotes/],
  [`${BASE}device_id = unit`, /Line 3: .*need quotes/],
  [`${BASE}hardware = "other"`, /Line 3: .*redefine(?!.*quotes)/],
  [`${BASE}device_id =\u00a0"d"`, /Line 3 has a no-break space \(U\+00A0\) in column 12(?!.*quotes)/],
  [`${BASE}\u200bdevice_id = "d"`, /Line 3 has a zero-width space \(U\+200B\) in column 1\./],
  [`${BASE}device_id = “d”`, /Line 3 has a curly quote \(U\+201C\)/],
  [`${BASE}device_id ＝ "d"`, /Line 3 has the character "＝" \(U\+FF1D\)/],
  [BASE.replace('board', 'board\u00a0'), /hardware must be .* hardware has a no-break space/],
  [`${BASE}proxy = "socks5://me:hunter2@proxy:1080"`, /proxy must be a URL such as(?!.*hunter2)/],
  [`${BASE}device_id_file = "/dev/zero"`, /larger than 1 MiB/],
  [`${BASE}helth_check = "x"`, /unknown key helth_check/],
  [`${BASE}poll_interval = "30m"`, /poll_interval must be a number of seconds/],
  [`${BASE}[slots.rootfs]\nhealth_check = "x"`, /slots.rootfs has the unknown key health_check/],
  [`${BASE}[slots."../x"]`, /not a valid slot name/],
  [BASE.replace('https://', ''), /server must be a URL/],
  [`${BASE}device_id = "d"\nkey_file = "agent.toml"`, /must hold <key id>:<secret>/],
  [`${BASE}device_id_file = "none"`, /none: ENOENT/],
  [`${BASE}trusted_keys = []`, /trusted_keys must not be empty/],
  [`${BASE}trusted_keys = "owner.pem"\nvendor = "ACME"`, /must be a list of files.* vendor must be a DNS name/],
  [`${BASE}device_id = "d"\nvendor = "example.com"`, /needs both trusted_keys and vendor/],
  [
    `${BASE}device_id = "d"\nvendor = "example.com"\ntrusted_keys = ["agent.toml"]`,
    /agent.toml: There is no whole key/,
  ],
])('exits with 78 and one line for %j', async (toml, message) => {
  const agent = new Program([process.execPath, AGENT, 'run', '--config', file('agent.toml', toml)]);
  expect([await agent.exited, agent.output.split('\n')]).toEqual([78, [expect.stringMatching(message), '']]);
});

it.each(['', 'instal', 'status --once', 'run --twice'])('exits with 64 for the command line %j', async (line) => {
  expect(await new Program([process.execPath, AGENT, ...line.split(' ').filter(Boolean)]).exited).toBe(64);
});

it('is one file that runs anywhere, under any name', async () => {
  const code = readFileSync(AGENT, 'utf8');
  expect([...new Set(code.match(/\brequire\("(?!node:)[^"]*"\)/g))]).toEqual([]);
  const agent = new Program([process.execPath, file('backup', code), '--help']);
  expect([await agent.exited, agent.stdout]).toEqual([0, expect.stringContaining('Usage: pawl-agent')]);
});

it('reads labels', async () => {
  const toml = `${BASE}device_id = "a"\n[labels]\nvendor = "acme"\n"os.kind" = ""\n`;
  expect((await identify(await readConfig(file('agent.toml', toml)))).labels).toEqual({
    vendor: 'acme',
    'os.kind': '',
  });
});

it.each([
  ['labels = "rev=c"', 'labels must be a table'],
  ['labels = ["rev=c"]', 'labels must be a table'],
  ['[labels]\nrev = 1.10', 'The label "rev" must be text, in quotes.'],
  ['[labels]\nos.kind = "a"', 'A key with a dot needs quotes too.'],
  ['[labels]\nsite = "New York"', 'The value of the label site must be up to 63'],
  ['[labels]\n"a b" = "c"', 'The label key "a b" must be'],
  ['[labels]\nhealth_check = "true"', 'health_check is a setting, so it must stand above [labels].'],
  [`[labels]\n${Array.from({ length: 17 }, (_, index) => `k${index} = "v"`).join('\n')}`, '16 is the limit'],
])('refuses the labels of %j', async (lines, words) => {
  await expect(readConfig(file('agent.toml', `${BASE}device_id = "a"\n${lines}`))).rejects.toThrow(words);
});

describe('enrolment_file', () => {
  const identified = async () =>
    identify(
      await readConfig(
        file('agent.toml', `${BASE}device_id = "a"\nstate_dir = "."\nkey_file = "key"\nenrolment_file = "token"`),
      ),
    );

  it.each(['s3cret\r\n', '{\n  "name": "line 1",\n  "token": "s3cret"\n}\n'])('may hold %j', async (content) => {
    file('token', content);
    expect(await identified()).toMatchObject({ deviceKey: undefined, enrolmentToken: 's3cret' });
  });

  it('is not read where there is a key', async () => {
    file('key', 'ab12:secret');
    expect((await identified()).deviceKey).toBe('ab12:secret');
  });

  it.each(['', 'token s3cret'])('is refused, and not quoted, if it holds %j', async (content) => {
    file('token', content);
    await expect(identified()).rejects.toThrow(/token: It must hold only the token, from: pawl enrolment create$/);
  });
});
