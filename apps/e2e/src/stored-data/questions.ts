import type { Client } from '@pawl/test-servers';
import type { Question } from './recording.ts';
import { BOARD, SIGNED } from './story.ts';

const OF_THE_LOG = [
  'log/head',
  'log/verify',
  'hardware/list',
  'firmware/list',
  'firmware/upload/list',
  'branch/list',
  `branch/list_devices?hardware=${BOARD}`,
  `rollout/history?hardware=${BOARD}`,
  `rollout/target?hardware=${BOARD}`,
  `rollout/target?hardware=${BOARD}&at=25`,
  `rollout/target?hardware=${SIGNED}`,
  'rollout/plan_status?rollout_id=2',
  'rollout/halts',
  'access/list',
  'access/token/list',
  'access/ssh_key/list',
  `device/blocked?hardware=${BOARD}`,
  `fleet/explain?hardware=${BOARD}&deviceid=007&slot=rootfs&installed=3.0`,
  `fleet/explain?hardware=${BOARD}&deviceid=unit*7&slot=rootfs`,
];

const OF_TELEMETRY = [
  `fleet/devices?hardware=${BOARD}`,
  `fleet/versions?hardware=${BOARD}`,
  'fleet/rollout?rollout_id=1',
  'fleet/attempts?rollout_id=1',
];

export const STORAGE_QUESTIONS: Question[] = [
  ...OF_THE_LOG.map((path) => ({ path: `/v2/${path}` })),
  ...OF_TELEMETRY.map((path) => ({ path: `/v2/${path}`, needsTelemetry: true })),
];

/** Signed now, so that a later release is shown to take the keys that are in the field. */
export async function pollOf(api: Client, hardware: string, deviceid: string, installed?: string): Promise<Question> {
  const userAgent = installed ? `${hardware}-rootfs/${installed}` : 'test';
  const query = new URLSearchParams({ hardware, deviceid, slots: 'rootfs' }).toString();
  return {
    path: `/firmware/1.x/target_state?${query}`,
    headers: await api.signedHeaders(hardware, deviceid, 'rootfs', userAgent),
  };
}
