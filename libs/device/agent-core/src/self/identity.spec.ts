import { SIGNATURE_HEADER, signPoll } from '@pawl/protocol';
import { Device } from '../device.fixture.ts';
import { askToForget } from '../index.ts';
import { ENROLLED_KEY, ENROLLING } from '../server/server.fixture.ts';

function expectSigned({ server }) {
  const { url, headers } = server.polls.at(-1);
  const poll = { ...Object.fromEntries(url.searchParams), userAgent: headers['user-agent'] };
  expect(headers[SIGNATURE_HEADER]).toBe(signPoll(ENROLLED_KEY, poll));
}

async function enrolled() {
  const device = new Device({ config: ENROLLING });
  await device.cycle();
  return device;
}

function damage({ disk }, pattern) {
  for (const [name, file] of disk.files) if (pattern.test(name)) file.bytes = file.bytes.subarray(20);
}

const refusal = (status, detail, headers) => ({ status, headers, text: JSON.stringify({ code: 'no', detail }) });

it('enrols and polls at its first start, without the usual wait', async () => {
  const device = new Device({ config: ENROLLING });
  expect((await device.agent.cycle({ poll: false })).answered).toBe(true);
  expectSigned(device);
});

it('keeps its key through an update without the token, forget, and the loss of its state', async () => {
  const device = await enrolled();
  device.configs.later = { enrolmentToken: undefined };
  device.server.offer('rootfs', '2', { config: 'later' });
  await device.cycles(2);
  await askToForget(device.disk, { sequence: true });
  await device.cycle();
  damage(device, /^state/);
  device.powerOn();
  await device.cycle();
  expect([device.booted, device.server.claims.length]).toEqual(['B', 1]);
  expectSigned(device);
});

it('mends a damaged identity from its copy, and says what is left when both are lost', async () => {
  const device = await enrolled();
  for (const pattern of [/^identity.*json$/, /^identity.*json$/, /^identity.*copy$/]) {
    damage(device, pattern);
    device.powerOn();
    expect((await device.cycle()).answered).toBe(true);
  }
  expect(device.server.claims).toHaveLength(1);
  damage(device, /^identity/);
  device.powerOn();
  expect((await device.cycle()).failure.detail).toMatch(/409: It is claimed/);
});

it('never replaces an identity that the disk fails to read', async () => {
  const device = await enrolled();
  const { read } = device.disk;
  device.disk.read = function (name) {
    if (name.startsWith('identity')) throw Object.assign(new Error('I/O error'), { code: 'EIO' });
    return read.call(this, name);
  };
  device.powerOn();
  expect((await device.cycles(6)).failure.detail).toMatch(/identity can't be read/);
  device.disk.read = read;
  expect((await device.cycle()).answered).toBe(true);
  expect(device.server.claims).toHaveLength(1);
});

it("takes no other device's key from a cloned disk, and leaves it there", async () => {
  const device = await enrolled();
  const own = device.config.deviceid;
  for (const [deviceid, answered] of [
    ['other', false],
    [own, true],
  ]) {
    device.config.deviceid = deviceid;
    device.powerOn();
    expect((await device.cycle()).answered).toBe(answered);
  }
});

it.each([
  [refusal(401, 'The token factory-token has expired.'), /401: The token \(token\) has expired/],
  [refusal(403, 'It is blocked.'), /403: It is blocked/],
  [refusal(409, 'It is claimed.'), /409: It is claimed/],
  [refusal(404, 'No such route.'), /too old to enrol/],
  [{ status: 200, text: `<p>${ENROLLED_KEY}</p>` }, /200: the answer is not Pawl's/],
  [{ status: 200, text: '{"key":"no key"}' }, /200: the answer is not Pawl's/],
])('tells of the answer %j, backs off, and enrols once it can', async (answer, words) => {
  const device = new Device({ config: ENROLLING });
  device.server.enrolAnswer = answer;
  const first = await device.cycle();
  device.steps = [];
  expect((await device.cycles(4)).delayMs).toBeGreaterThan(4 * first.delayMs);
  expect(new Set(device.steps)).toEqual(new Set(['request', 'answer']));
  expect((await device.status()).problem.detail).toMatch(words);
  expect(device.server.polls).toEqual([]);

  device.server.enrolAnswer = undefined;
  await device.cycle();
  expectSigned(device);
  expect((await device.status()).problem).toBeNull();
  expect(device.logs.join()).toMatch(words);
  expect(device.logs.join()).not.toMatch(new RegExp(`factory-token|enrolled-secret|${device.server.claimed}`));
});

it.each([429, 503])('obeys the Retry-After of a %d', async (status) => {
  const device = new Device({ config: ENROLLING });
  device.server.enrolAnswer = refusal(status, 'Later.', { 'retry-after': '900' });
  expect((await device.cycle()).delayMs).toBeGreaterThanOrEqual(900_000);
});
