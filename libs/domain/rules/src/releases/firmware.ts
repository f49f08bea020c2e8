import type { PawlEvent, ReleaseId } from '@pawl/events';
import { Refusal } from '../refusal.ts';
import { describeScope, type Scope } from '../rollouts/scope.ts';
import { describeRelease, type Firmware, type Release } from './release.ts';

/** Every replica of the catalog hears "completed", perhaps twice, and only the first answer counts. */
export function registerFirmware(release: Release, uploadId: string, versionSeq: number): PawlEvent[] {
  if (release.stage !== 'completed' || release.upload.upload_id !== uploadId) return [];
  return [{ type: 'firmware.registered', data: { ...release.upload, version_seq: versionSeq } }];
}

/** `scopes` are those of the firmware's hardware and slot, on every branch. */
export function deleteFirmware(release: Release, scopes: Scope[], id: ReleaseId): PawlEvent[] {
  if (release.stage !== 'registered') {
    throw new Refusal('firmware-not-found', `There is no firmware ${describeRelease(id)}. See: pawl firmware list`);
  }
  const { upload_id, hardware, slot, version, version_seq } = release.upload;
  const user = scopes.flat().find((rollout) => rollout.versionSeq === version_seq);
  if (user) {
    throw new Refusal(
      'firmware-in-use',
      `Firmware ${version} is used by rollout ${user.id} on ${describeScope(user)}. Rollouts are permanent, so it stays. ` +
        'To free its space once no device can be offered it, run: pawl firmware prune',
    );
  }
  return [{ type: 'firmware.deleted', data: { upload_id, hardware, slot, version, version_seq } }];
}

export function registeredFirmware(release: Release, id: ReleaseId): Firmware {
  if (release.stage === 'registered') return release.upload;
  throw new Refusal('unknown-firmware', `There is no firmware ${describeRelease(id)}. Upload it first.`);
}

/** Firmware that a new rollout may offer. */
export function availableFirmware(release: Release, id: ReleaseId): Firmware {
  if (release.stage !== 'registered' || !release.isPruned) return registeredFirmware(release, id);
  throw new Refusal(
    'firmware-pruned',
    `Firmware ${describeRelease(id)} was pruned, so its image is gone. Upload it again under a new version.`,
  );
}
