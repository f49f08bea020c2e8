import { md5 } from '@pawl/test-servers';

export const ROLES = ['viewer', 'uploader', 'releaser', 'provisioner', 'admin'];
const [VIEW, UPLOAD, RELEASE, PROVISION, ADMIN] = [ROLES, ...ROLES.slice(1).map((role) => [role, 'admin'])];

// Every request below is about mine/testing.
export const GRANTS = {
  everything: {},
  hardware: { hardware: 'mine' },
  branch: { hardware: 'mine', branch: 'testing' },
  'that branch anywhere': { branch: 'testing' },
  'another branch': { hardware: 'mine', branch: 'stable' },
  'another hardware': { hardware: 'theirs' },
};
const INSTANCE = ['everything'];
const WHOLE_HARDWARE = [...INSTANCE, 'hardware'];
const BRANCH = [...WHOLE_HARDWARE, 'branch', 'that branch anywhere'];
const ANY_BRANCH = [...BRANCH, 'another branch'];
const ANYWHERE = Object.keys(GRANTS);

const hardware = { hardware: 'mine' };
export const branch = { ...hardware, branch: 'testing' };
export const release = { ...hardware, slot: 'rootfs', version: '1' };
const device = { ...hardware, deviceid: 'on-testing' };
const rollout = { rollout_id: 1 };
export const upload = {};

export const OPEN = ['GET /healthz', 'GET /readyz', 'GET /openapi.json', 'GET /*'].concat(
  ['GET methods', 'POST challenge', 'POST ssh', 'POST oidc', 'POST renew', 'POST redeem'].map((call) =>
    call.replace(' ', ' /v2/auth/'),
  ),
);

/** Who may call each route, written down apart from the routes' own declarations. */
export const GUARDED = {
  'PUT firmware/upload/start': [UPLOAD, ANY_BRANCH, release],
  'PUT firmware/upload/add_part': [
    UPLOAD,
    ANY_BRANCH,
    () => ({ ...upload, part: 1 }),
    { body: 'x', headers: { 'content-md5': md5('x') } },
  ],
  'POST firmware/upload/finish': [UPLOAD, ANY_BRANCH, upload],
  'PUT firmware/upload/finish': [UPLOAD, ANY_BRANCH, upload],
  'DELETE firmware/upload/delete': [UPLOAD, ANY_BRANCH, upload],
  'GET firmware/upload/list': [VIEW, ANY_BRANCH, hardware],
  'GET firmware/list': [VIEW, ANY_BRANCH, hardware],
  'DELETE firmware/delete': [UPLOAD, ANY_BRANCH, release],
  'POST firmware/attach_manifest': [UPLOAD, ANY_BRANCH, release],
  'POST firmware/prune': [UPLOAD, WHOLE_HARDWARE, { ...hardware, dry_run: true }],
  'POST hardware/create': [ADMIN, INSTANCE, { hardware: 'new' }],
  'POST hardware/require_manifests': [ADMIN, WHOLE_HARDWARE, hardware],
  'GET hardware/list': [VIEW, ANYWHERE],

  'POST rollout/create': [RELEASE, BRANCH, { ...release, ...branch }],
  'POST rollout/ship': [RELEASE, BRANCH, { ...branch, firmware: 'rootfs/2', dry_run: true }],
  'POST rollout/promote': [RELEASE, WHOLE_HARDWARE, { ...rollout, to: 'stable', dry_run: true }],
  'POST rollout/widen': [RELEASE, BRANCH, { ...rollout, only: '' }],
  'POST rollout/approve': [RELEASE, BRANCH, rollout],
  'POST rollout/expand': [RELEASE, BRANCH, { ...rollout, percent: 10 }],
  'POST rollout/pause': [RELEASE, BRANCH, rollout],
  'POST rollout/resume': [RELEASE, BRANCH, rollout],
  'POST rollout/plan': [RELEASE, BRANCH, { ...rollout, start_at: Date.UTC(3000, 0) }],
  'DELETE rollout/cancel_plan': [RELEASE, BRANCH, rollout],
  'GET rollout/plan_status': [VIEW, BRANCH, rollout],
  'GET rollout/list': [VIEW, ANY_BRANCH, hardware],
  'GET rollout/target': [VIEW, BRANCH, branch],
  'GET rollout/history': [VIEW, BRANCH, branch],
  'POST rollout/halt': [RELEASE, BRANCH, branch],
  'POST rollout/release': [RELEASE, WHOLE_HARDWARE, hardware],
  'GET rollout/halts': [VIEW, ANY_BRANCH, hardware],

  'POST branch/create': [ADMIN, INSTANCE, { branch: 'new' }],
  'POST branch/protect': [ADMIN, WHOLE_HARDWARE, { ...hardware, branch: 'unknown' }],
  'POST branch/unprotect': [ADMIN, BRANCH, branch],
  'GET branch/protections': [VIEW, ANY_BRANCH, hardware],
  'GET branch/list': [VIEW, ANYWHERE],
  'POST branch/add_device': [RELEASE, BRANCH, { ...device, ...branch }],
  'POST branch/add_devices': [RELEASE, BRANCH, branch, { json: ['on-testing'] }],
  'GET branch/list_devices': [VIEW, BRANCH, branch],
  'DELETE branch/remove_device': [RELEASE, WHOLE_HARDWARE, { ...hardware, deviceid: 'leaves-testing' }],

  'POST device/key': [PROVISION, BRANCH, device],
  'POST device/block': [PROVISION, BRANCH, { ...hardware, deviceid: 'blocked' }],
  'POST device/unblock': [PROVISION, BRANCH, device],
  'POST device/reset': [PROVISION, BRANCH, device],
  'POST device/decommission': [PROVISION, BRANCH, { ...hardware, deviceid: 'blocked' }],
  'POST enrolment/create': [PROVISION, WHOLE_HARDWARE, { ...hardware, name: 'factory' }],
  'GET enrolment/list': [VIEW, WHOLE_HARDWARE, hardware],
  'POST enrolment/revoke': [PROVISION, WHOLE_HARDWARE, { ...hardware, id: '0000000000000000' }],
  'GET device/blocked': [VIEW, ANY_BRANCH, hardware],
  'GET device/fleet_key/list': [ADMIN, INSTANCE],
  'POST device/fleet_key/rotate': [ADMIN, INSTANCE],
  'POST device/fleet_key/retire': [ADMIN, INSTANCE, { key_id: '00000000' }],

  'GET auth/whoami': [ROLES, ANYWHERE],
  'POST auth/link': [ROLES, ANYWHERE],
  'POST auth/logout': [ROLES, ANYWHERE],
  'POST access/grant': [ADMIN, BRANCH, { user: 'new', role: 'viewer', ...branch }],
  'POST access/revoke': [ADMIN, BRANCH, { user: 'new', ...branch }],
  'GET access/list': [ROLES, ANYWHERE],
  'POST access/token/create': [ADMIN, INSTANCE, { user: 'new' }],
  'GET access/token/list': [ROLES, ANYWHERE],
  'POST access/token/revoke': [ROLES, ANYWHERE, { id: '0'.repeat(16) }],
  'POST access/ssh_key/add': [ADMIN, INSTANCE, { user: 'new' }],
  'GET access/ssh_key/list': [ROLES, ANYWHERE],
  'DELETE access/ssh_key/remove': [ROLES, ANYWHERE, { fingerprint: `SHA256:${'A'.repeat(43)}` }],

  'GET fleet/devices': [VIEW, ANY_BRANCH, hardware],
  'GET fleet/versions': [VIEW, ANY_BRANCH, hardware],
  'GET fleet/labels': [VIEW, ANY_BRANCH, hardware],
  'GET fleet/failures': [VIEW, BRANCH, rollout],
  'GET fleet/count': [VIEW, BRANCH, branch],
  'GET fleet/timeline': [VIEW, BRANCH, device],
  'GET fleet/rollout': [VIEW, BRANCH, rollout],
  'GET fleet/attempts': [VIEW, BRANCH, rollout],
  'GET fleet/impact': [VIEW, BRANCH, { ...rollout, percent: 100 }],
  'GET fleet/explain': [VIEW, BRANCH, { ...device, slot: 'rootfs' }],
  'GET log/head': [VIEW, ANYWHERE],
  'GET log/list': [VIEW, ANY_BRANCH, hardware],
  'GET log/verify': [VIEW, INSTANCE],
  'GET log/export': [ADMIN, INSTANCE],
  'POST log/import': [ADMIN, INSTANCE],
  'POST log/rebuild': [ADMIN, INSTANCE, { projection: 'catalog' }],

  'POST hawkbit/enable': [ADMIN, WHOLE_HARDWARE, hardware],
  'POST hawkbit/disable': [ADMIN, WHOLE_HARDWARE, hardware],
  'GET hawkbit/list': [VIEW, ANYWHERE],
  'POST hawkbit/gateway_token/set': [ADMIN, INSTANCE, { tenant: 'mine' }],
  'POST hawkbit/gateway_token/revoke': [ADMIN, INSTANCE, { tenant: 'mine' }],
  'POST hawkbit/import': [PROVISION, WHOLE_HARDWARE, hardware],
  'GET hawkbit/devices': [VIEW, WHOLE_HARDWARE, hardware],
  'GET hawkbit/actions': [VIEW, WHOLE_HARDWARE, hardware],

  'POST webhook/add': [ADMIN, INSTANCE],
  'GET webhook/list': [ADMIN, INSTANCE],
  'DELETE webhook/remove': [ADMIN, INSTANCE, { id: '0'.repeat(16) }],
  'POST webhook/test': [ADMIN, INSTANCE, { id: '0'.repeat(16) }],
};
