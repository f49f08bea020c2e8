import { hash, randomUUID } from 'node:crypto';
import { MAX_DEVICES_PER_EVENT, type PawlEvent } from '@pawl/events';
import { signPoll, type FleetKey } from '@pawl/protocol';
import { wireRequest } from './wrk.ts';

export const HARDWARE = 'nanopi-neo4';
export const SLOTS = ['rootfs', 'appfs'];
export const ASSIGNMENTS = 1_000_000;
export const HISTORY_RECORDS = 100_000;

const BRANCHES = ['stable', 'testing'];
const STEPS = [1, 10, 50, 100];
const INSTALLED = '2026.04.01';

export function deviceId(index: number): string {
  return index.toString(16).padStart(12, '0');
}

/** Every other device is on `testing`. Both branches end alike: `INSTALLED` everywhere, and a new rootfs at 10%. */
export function* fleetEvents(isLarge: boolean): Generator<PawlEvent> {
  yield { type: 'hardware.created', data: { hardware: HARDWARE, attrs: {} } };
  let number = 0;
  const past = isLarge ? HISTORY_RECORDS / (BRANCHES.length * (1 + STEPS.length)) : 0;
  while (number < past) yield* release(++number, String(SLOTS[number % 2]), `2025.${number}`, STEPS);
  for (const slot of SLOTS) yield* release(++number, slot, INSTALLED, STEPS);
  yield* release(number + 1, 'rootfs', '2026.05.01', [1, 10]);

  for (let start = 0; isLarge && start < ASSIGNMENTS; start += MAX_DEVICES_PER_EVENT) {
    const deviceids = Array.from({ length: MAX_DEVICES_PER_EVENT }, (_, index) => deviceId(2 * (start + index)));
    yield { type: 'branch.devices_added', data: { hardware: HARDWARE, branch: 'testing', deviceids } };
  }
}

function* release(version_seq: number, slot: string, version: string, steps: number[]): Generator<PawlEvent> {
  const [upload_id, content_md5, content_sha256] = [randomUUID(), hash('md5', version), hash('sha256', version)];
  const id = { hardware: HARDWARE, slot, version };
  const upload = { upload_id, ...id, epoch: 0 };
  const image = {
    content_size: 4e8,
    content_md5,
    content_sha256,
    image_key: `images/${upload_id}.${content_md5.slice(16)}`,
  };
  yield { type: 'upload.started', data: upload };
  yield { type: 'upload.completed', data: { ...upload, ...image } };
  yield { type: 'firmware.registered', data: { ...upload, ...image, version_seq } };
  for (const [index, branch] of BRANCHES.entries()) {
    const rollout = { rollout_id: 2 * version_seq - 1 + index, ...id, branch };
    yield {
      type: 'rollout.created',
      data: { ...rollout, version_seq, epoch: 0, seed: content_md5.slice(16), stepping_stone: false },
    };
    for (const percent of steps) yield { type: 'rollout.expanded', data: { ...rollout, percent } };
  }
}

/** A file of requests, as the agent would send them. */
export function signedPolls(
  fleetKey: FleetKey,
  first: number,
  count: number,
  tokensOf?: (index: number) => string[],
): string {
  const [hardware, slots] = [HARDWARE, SLOTS.join()];
  return Array.from({ length: count }, (_, index) => {
    const deviceid = deviceId(first + index);
    const userAgent = [
      `pawl-agent/${deviceid}`,
      ...SLOTS.map((slot) => `${hardware}-${slot}/${INSTALLED}`),
      ...(tokensOf?.(index) ?? []),
    ].join(' ');
    const signature = signPoll(fleetKey.deviceKey(hardware, deviceid), { hardware, deviceid, slots, userAgent });
    return wireRequest(
      `/firmware/1.x/target_state?hardware=${hardware}&deviceid=${deviceid}&slots=${slots}`,
      userAgent,
      signature,
    );
  }).join('');
}
