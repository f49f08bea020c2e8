import type { EventData, PawlEvent } from '@pawl/events';
import { DEFAULT_BRANCH } from '../fleet/branches.ts';
import type { Firmware } from '../releases/release.ts';
import { isFullyActive, stateAfter, type RolloutStep } from '../rollouts/scope.ts';
import { resolve, withRecord, type Installed, type Resolution, type ScopeHistory } from './resolve.ts';

interface Slot {
  /** Deleted firmware stays here, since a device may still run it. */
  versions: Map<string, Installed & { latest: Firmware }>;
  branches: Map<string, ScopeHistory>;
}

interface Hardware {
  slots: Map<string, Slot>;
  deviceBranches: Map<string, string>;
}

const NO_HISTORY: ScopeHistory = { records: [], stones: [] };

/** The log, folded into just what it takes to answer a device. */
export class TargetIndex {
  private readonly hardware = new Map<string, Hardware>();
  private readonly rollouts = new Map<number, { seed: string; steppingStone: boolean; firmware: Firmware }>();

  resolve(hardware: string, deviceid: string, slotName: string, installedVersion?: string): Resolution {
    const known = this.hardware.get(hardware);
    const slot = known?.slots.get(slotName);
    const history = slot?.branches.get(known?.deviceBranches.get(deviceid) ?? DEFAULT_BRANCH);
    const installed = installedVersion === undefined ? undefined : slot?.versions.get(installedVersion);
    return resolve(history ?? NO_HISTORY, deviceid, installed);
  }

  apply(event: PawlEvent): void {
    switch (event.type) {
      case 'firmware.registered':
        this.addUpload(event.data);
        break;
      case 'rollout.created':
        this.addRollout(event.data);
        break;
      case 'rollout.expanded':
      case 'rollout.paused':
      case 'rollout.resumed':
        this.addRecord(event);
        break;
      case 'branch.devices_added': {
        const { deviceBranches } = this.hardwareOf(event.data);
        for (const deviceid of event.data.deviceids) deviceBranches.set(deviceid, event.data.branch);
        break;
      }
      case 'branch.device_removed':
        this.hardwareOf(event.data).deviceBranches.delete(event.data.deviceid);
    }
  }

  private addUpload(latest: Firmware): void {
    const { versions } = this.slotOf(latest);
    const { lowestSeq = latest.version_seq, epoch = 0 } = versions.get(latest.version) ?? {};
    versions.set(latest.version, {
      latest,
      lowestSeq,
      highestSeq: latest.version_seq,
      epoch: Math.max(epoch, latest.epoch),
    });
  }

  private addRollout(data: EventData<'rollout.created'>): void {
    const { versions } = this.slotOf(data);
    const firmware = versions.get(data.version)?.latest;
    if (!firmware) throw new Error(`The log is inconsistent: rollout ${data.rollout_id} has no firmware.`);
    // From here on, devices that name this version got it from this upload.
    versions.delete(data.version);
    this.addUpload(firmware);
    this.rollouts.set(data.rollout_id, { seed: data.seed, steppingStone: data.stepping_stone, firmware });
  }

  private addRecord(step: RolloutStep): void {
    const { rollout_id: rolloutId, branch } = step.data;
    const rollout = this.rollouts.get(rolloutId);
    if (!rollout) throw new Error(`The log is inconsistent: rollout ${rolloutId} was never created.`);

    const { seed, firmware } = rollout;
    const record = { rolloutId, seed, firmware, ...stateAfter(step) };
    const { branches } = this.slotOf(step.data);
    const history = branches.get(branch) ?? NO_HISTORY;
    let { stones } = history;
    if (rollout.steppingStone) {
      stones = stones.filter((stone) => stone !== firmware).concat(isFullyActive(record) ? [firmware] : []);
    }
    branches.set(branch, { records: withRecord(history.records, record), stones });
  }

  private hardwareOf({ hardware }: { hardware: string }): Hardware {
    return getOrAdd(this.hardware, hardware, () => ({ slots: new Map(), deviceBranches: new Map() }));
  }

  private slotOf(id: { hardware: string; slot: string }): Slot {
    return getOrAdd(this.hardwareOf(id).slots, id.slot, () => ({ versions: new Map(), branches: new Map() }));
  }
}

function getOrAdd<Value>(map: Map<string, Value>, key: string, create: () => NoInfer<Value>): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
