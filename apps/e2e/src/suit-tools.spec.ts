import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, Sandbox, VECTORS } from '@pawl/test-servers';
import { inspect, inspectionLines } from '../../cli/src/suit/inspection.ts';
import { tracingLines } from '../../cli/src/suit/tracing.ts';
import { runCli } from './pawl.fixture.ts';

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

const at = (name) => sandbox.path(name);
const suit = (line, ...extra) => runCli({}, `suit ${line}`, ...extra);
const failure = (message) => ({ code: 1, stderr: expect.stringContaining(message) });

function file(name, content) {
  writeFileSync(at(name), content);
  return at(name);
}

const DEVICE = 'vendor = "example.com"\nhardware = "board"\n[components.rootfs]\n[downloads]\n"pawl:image" = "image"\n';
const runOn = (toml) =>
  suit(`run --key ${at('owner.pub.pem')} --device ${file('device.toml', toml)}`, at('image.suit'));
let key;

beforeAll(async () => {
  key = (await suit('keygen --output', at('owner.pem'))).json;
  const claims = '--vendor example.com --hardware board --slot rootfs --version 2.0 --sequence 7 --epoch 1';
  await suit(`create ${claims} --key ${at('owner.pem')}`, file('image', 'firmware'));
});

it('keeps a private key private, and overwrites neither half', async () => {
  const before = readFileSync(at('owner.pem'));
  expect(statSync(at('owner.pem')).mode & 0o777).toBe(0o600);
  expect(await suit('keygen --output', at('owner.pem'))).toMatchObject(failure('owner.pem exists'));
  expect(await suit('keygen --output', at('owner'))).toMatchObject(failure('owner.pub.pem exists'));
  expect([readFileSync(at('owner.pem')), existsSync(at('owner'))]).toEqual([before, false]);
});

it('verifies only with the public half of the key that signed', async () => {
  const verify = (pem) => suit('verify', `--key=${pem}`, at('image.suit'));
  const other = (await suit('keygen --algorithm p256 --output', at('other.pem'))).json;
  const secret = readFileSync(key.private_key, 'utf8');
  const results = await Promise.all([key.public_key, other.public_key, key.private_key, secret].map(verify));
  expect(results).toMatchObject([
    { code: 0, json: { authentic: true, key_id: key.key_id, sequence_number: 7 } },
    failure('not signed by a trusted key'),
    failure('is a private key'),
    failure('not its text'),
  ]);
  expect(JSON.stringify(results)).not.toContain(secret.split('\n')[1]);
});

it('shows what a manifest says', async () => {
  expect(inspectionLines((await suit('inspect', at('image.suit'))).json)).toEqual(
    expect.arrayContaining([
      `signatures: EdDSA by key ${key.key_id}, not verified`,
      '    image-size: 8',
      '  directive-fetch',
      '  en rootfs component-version: 2.0',
    ]),
  );
});

it('traces a manifest to its end, or to the check that fails', async () => {
  const good = await runOn(DEVICE);
  expect([good.code, tracingLines(good.json).slice(-3)]).toEqual([
    0,
    ['validate:', '  condition-image-match on rootfs: ok', 'The update procedure succeeded.'],
  ]);
  const foreign = await runOn(DEVICE.replace('board', 'other'));
  expect(foreign).toMatchObject(failure('condition-class-identifier failed'));
  expect(foreign.json.steps.at(-1)).toMatchObject({ section: 'shared-sequence', result: 'condition-failed' });
});

it('names the slip in a description', async () => {
  expect(await runOn(`sequnce = 3\n${DEVICE}`)).toMatchObject(failure('unknown key sequnce'));
});

describeWith(['vectors'], "the IETF's examples", () => {
  const example = (name) => join(VECTORS, 'suit/ietf-draft-37', `example${name}.suit`);

  it('verify only if they are signed', async () => {
    const verify = (name) => suit('verify --key', join(VECTORS, 'suit/keys/ietf-example.pub.pem'), example(name));
    expect(await Promise.all(['2-signed', '3-unsigned'].map(verify))).toMatchObject([
      { code: 0 },
      failure('no signature'),
    ]);
  });

  it('show their nesting', () => {
    expect(inspectionLines(inspect(readFileSync(example('3-unsigned')))).join('\n')).toContain(
      '  directive-try-each\n    option 1:\n      directive-override-parameters\n        component-slot: 0\n',
    );
  });
});
