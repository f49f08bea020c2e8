import { readFileSync, writeFileSync } from 'node:fs';
import type { Rollout, Shipment } from '@pawl/api';
import { eventually, PAWL, Program, SshKeyPair, type Client, type Sandbox } from '@pawl/test-servers';
import type { OidcProvider } from '@pawl/test-servers/oidc';

// What happens in a recording: every type of event, through the real API and CLI.

export const BOARD = 'board';
export const SIGNED = 'signed-board';

const ROOTFS = { hardware: BOARD, slot: 'rootfs' };
/** So that a plan stays open, and never takes a step. */
const FAR_FUTURE = Date.UTC(2500, 0);

/** Rollout 1 is a stepping stone at 100%, 2 is at 50%, 3 is paused on `testing`, 4 waits for its plan, and 5 is halted. */
export async function releaseFirmware(api: Client): Promise<void> {
  await api.ok('POST hardware/create', { hardware: BOARD }, { json: { soc: 'rk3328', ram_mb: 1024 } });
  await api.ok('POST branch/create', { branch: 'beta' });
  await api.upload({ ...ROOTFS, version: '0.9' });
  await api.ok('DELETE firmware/delete', { ...ROOTFS, version: '0.9' });
  const { id } = await api.stage({ ...ROOTFS, version: 'unfinished' }, ['one part', 'another']);
  await api.ok('DELETE firmware/upload/delete', { id });

  await api.rollOut({ ...ROOTFS, version: '1.0' }, 100, { stepping_stone: true });
  const half = await api.rollOut({ ...ROOTFS, version: '2.0+rc1', epoch: 1 }, 0);
  await api.ok('POST rollout/plan', { rollout_id: half.id, steps: '10,50' });
  await eventually(async () => {
    const [newest] = await api.ok<Rollout[]>('GET rollout/history', { hardware: BOARD });
    if (newest?.percent !== 10) throw new Error('The plan has taken no step.');
  });
  await api.ok('DELETE rollout/cancel_plan', { rollout_id: half.id });
  await api.ok('POST rollout/pause', { rollout_id: half.id });
  await api.ok('POST rollout/resume', { rollout_id: half.id });
  await api.ok('POST rollout/expand', { rollout_id: half.id, percent: 50 });

  const paused = await api.rollOut({ ...ROOTFS, version: '3.0', epoch: 1 }, 100, { branch: 'testing' });
  await api.ok('POST rollout/pause', { rollout_id: paused.id });
  const waiting = await api.rollOut({ hardware: BOARD, slot: 'appfs', version: 'a1' }, 0);
  const plan = { start_at: FAR_FUTURE, hours: 'Mon-Fri 09:00-17:00', timezone: 'Europe/Berlin' };
  await api.ok('POST rollout/plan', { rollout_id: waiting.id, ...plan });

  await api.rollOut({ ...ROOTFS, version: '4.0', epoch: 1 }, 100, { branch: 'beta' });
  await api.ok('POST rollout/halt', { hardware: BOARD });
  await api.ok('POST rollout/release', { hardware: BOARD });
  await api.ok('POST rollout/halt', { hardware: BOARD, branch: 'beta', reason: 'boot loops' });
}

export async function releaseSignedFirmware(api: Client, sandbox: Sandbox): Promise<void> {
  const pawl = async (line: string): Promise<void> => {
    const cli = new Program([...PAWL, ...line.split(' ')], api.server.env, { cwd: sandbox.path() });
    if ((await cli.exited) !== 0) throw new Error(`"pawl ${line}" failed: ${cli.stderr}`);
  };
  const release = { hardware: SIGNED, slot: 'rootfs', version: '1.0' };
  await api.ok('POST hardware/create', { hardware: SIGNED });
  writeFileSync(sandbox.path('image'), 'a signed image');
  await pawl('suit keygen');
  const keys = { json: [readFileSync(sandbox.path('owner.pub.pem'), 'utf8')] };
  await api.ok('POST hardware/require_manifests', { hardware: SIGNED, vendor: 'example.com' }, keys);
  await pawl(`upload --sign-key owner.pem --hardware ${SIGNED} --slot rootfs --version 1.0 image`);
  const { id } = await api.ok<Rollout>('POST rollout/create', { ...release, branch: 'stable' });
  await api.ok('POST rollout/expand', { rollout_id: id, percent: 100 });
}

/** A set replaces a rollout on a protected branch, whose image is then pruned. */
export async function shipSet(api: Client): Promise<void> {
  const hardware = 'two-slots';
  await api.ok('POST hardware/create', { hardware });
  await api.rollOut({ hardware, version: '1.0' }, 100);
  for (const slot of ['rootfs', 'appfs']) await api.upload({ hardware, slot, version: '2.0' });
  for (const branch of ['stable', 'testing']) await api.ok('POST branch/protect', { hardware, branch });
  await api.ok('POST branch/unprotect', { hardware, branch: 'testing' });

  const order = { hardware, branch: 'stable', firmware: 'rootfs/2.0 appfs/2.0', percent: 100 };
  const { rollout_ids } = await api.ok<Shipment>('POST rollout/ship', order);
  const approver = await api.as('grace', { role: 'releaser', hardware });
  await approver.ok('POST rollout/approve', { rollout_id: Number(rollout_ids[0]) });
  await api.ok('POST rollout/ship', order);
  await api.ok('POST firmware/prune', { hardware, keep: 0 });

  const { id } = await api.ok<{ id: string }>(
    'POST webhook/add',
    { types: 'halt' },
    { json: { url: api.server.storageUrl } },
  );
  await api.ok('DELETE webhook/remove', { id });
}

/** A narrowed rollout is widened with an approval, and one of two narrowed halts stays. */
export async function selectDevices(api: Client): Promise<void> {
  const hardware = 'two-slots';
  const { id: rollout_id } = await api.rollOut({ hardware, version: '3.0' }, 0, { only: 'region=eu,!lab' });
  const approver = await api.as('grace');
  await approver.ok('POST rollout/approve', { rollout_id });
  await api.ok('POST rollout/expand', { rollout_id, percent: 100 });
  await api.ok('POST rollout/widen', { rollout_id, only: 'region in (eu,us)' });
  await approver.ok('POST rollout/approve', { rollout_id });
  for (const only of ['rev=b', 'rev=c']) await api.ok('POST rollout/halt', { hardware, only });
  await api.ok('POST rollout/release', { hardware, only: 'rev=b' });

  const { id } = await api.ok<{ id: string }>('POST enrolment/create', { hardware, name: 'line 1' });
  await api.ok('POST enrolment/revoke', { id });
  for (const verb of ['reset', 'decommission']) await api.ok(`POST device/${verb}`, { hardware, deviceid: verb });

  await api.ok('POST hawkbit/enable', { hardware, tenant: 'DEFAULT' });
  await api.ok(
    'POST hawkbit/import',
    { hardware },
    { json: [{ deviceid: 'moved', token: 'its-token', version: '1.0' }] },
  );
  await api.ok('POST hawkbit/gateway_token/set', { tenant: 'DEFAULT' }, { json: {} });
  await api.ok('POST hawkbit/gateway_token/revoke', { tenant: 'DEFAULT' });
  await api.ok('POST hawkbit/disable', { hardware });
}

export async function sortDevices(api: Client): Promise<void> {
  await api.ok('POST branch/add_devices', { hardware: BOARD, branch: 'testing' }, { json: ['kök-1', '007'] });
  await api.ok('POST branch/add_device', { hardware: BOARD, deviceid: 'unit*7', branch: 'beta' });
  await api.ok('DELETE branch/remove_device', { hardware: BOARD, deviceid: '007' });
  for (const deviceid of ['stolen', '007']) await api.ok('POST device/block', { hardware: BOARD, deviceid });
  await api.ok('POST device/unblock', { hardware: BOARD, deviceid: '007' });
}

/** It gives a token that has been revoked. */
export async function admitPeople(api: Client, sandbox: Sandbox): Promise<string> {
  await api.ok('POST access/grant', { user: 'ada', role: 'releaser', hardware: BOARD, branch: 'testing' });
  await api.ok('POST access/grant', { group: 'support', role: 'viewer' });
  await api.ok('POST access/grant', { user: 'ci', role: 'uploader' });
  await api.ok('POST access/revoke', { user: 'ci' });

  const [kept, removed] = [new SshKeyPair(sandbox.path('ssh/kept')), new SshKeyPair(sandbox.path('ssh/removed'))];
  for (const { publicKey } of [kept, removed]) {
    await api.ok('POST access/ssh_key/add', { user: 'ada' }, { json: { public_key: publicKey } });
  }
  await api.ok('DELETE access/ssh_key/remove', { fingerprint: removed.fingerprint });

  const { code } = await api.ok<{ code: string }>('POST auth/link');
  const { ticket } = await api.ok<{ ticket: string }>('POST auth/redeem', {}, { json: { code } });
  await api.holding(ticket).ok('POST auth/logout');

  const { id, token } = await api.ok<{ id: string; token: string }>('POST access/token/create', { user: 'ci' });
  await api.ok('POST access/token/revoke', { id });
  return token;
}

export async function signInAndOut(api: Client, provider: OidcProvider): Promise<void> {
  provider.accounts.set('grace', { groups: ['support'] });
  const { oidc } = await api.ok<{ oidc: { authorization_url: string } }>('GET auth/methods');
  const json = { ...(await provider.authorise(oidc.authorization_url, 'grace')), start_login: true };
  const { ticket } = await api.ok<{ ticket: string }>('POST auth/oidc', {}, { json });
  await api.holding(ticket).ok('POST auth/logout');
}

/** Of three fleet keys the first ends up retired, and the second accepted. `between` runs while that one is current. */
export async function rotateFleetKeys(api: Client, between: () => Promise<void>): Promise<void> {
  await api.ok('POST device/key', { hardware: BOARD, deviceid: 'first' });
  await api.ok('POST device/fleet_key/rotate', { overlap_ms: 0 });
  await between();
  await api.ok('POST device/fleet_key/rotate');
}

/** One device takes rollout 1, and another fails it. */
export async function hearFromDevices(api: Client): Promise<void> {
  const verdicts = {
    sound: { state: 'UPDATED', fetched_bytes: 4 },
    broken: { state: 'FAILED', failure: { reason: 'BOOT_FAILED', detail: 'It fell back.' } },
  };
  for (const [deviceid, verdict] of Object.entries(verdicts)) {
    await eventually(async () => {
      const { body } = await api.poll(BOARD, deviceid, 'rootfs', `${BOARD}-rootfs/0.9`);
      if (body.slots[0]?.version !== '1.0') throw new Error(`${deviceid} is not offered the stepping stone.`);
    });
    await eventually(async () => {
      const [device] = await api.ok<unknown[]>('GET fleet/devices', { hardware: BOARD, deviceid });
      if (!device) throw new Error(`The poll of ${deviceid} is not stored.`);
    });
    await api.report(BOARD, deviceid, {
      instance: 'a',
      reports: [{ seq: 1, slot: 'rootfs', version: '1.0', ...verdict }],
    });
  }
  await eventually(async () => {
    const { updated, failed } = await api.ok<Record<string, number>>('GET fleet/rollout', { rollout_id: 1 });
    if (updated !== 1 || failed !== 1) throw new Error('The reports are not stored.');
  });
}
