import { Injectable } from '@nestjs/common';
import type { Impact, Query, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { expandRollout, scopeOf, type Firmware, type Resolution } from '@pawl/rules';
import { requireSigned } from '@pawl/storage-server';
import { DeviceRepository } from '../devices/device.repository.ts';
import { LiveTargets } from '../live-targets.ts';

/** Runs the real rules and the real `resolve` on a step that isn't taken. */
@Injectable()
export class ImpactService {
  constructor(
    private readonly log: EventLog,
    private readonly targets: LiveTargets,
    private readonly devices: DeviceRepository,
  ) {}

  async impact({ rollout_id, percent }: Query<Routes['expandImpact']>): Promise<Impact> {
    const { index, rollout } = await this.targets.rollout(rollout_id);
    const steps = expandRollout(scopeOf(await this.log.stream(streams.scope(rollout))), rollout_id, percent);
    if (steps.length > 0) await requireSigned(this.log, rollout.firmware);

    const onBranch = index.devicesOn(rollout.hardware, [rollout.branch]);
    const { devices, weight } = await this.devices.sample(rollout.hardware, rollout.slot, onBranch);
    const known = devices.filter(({ deviceid }) => index.branchOf(rollout.hardware, deviceid) === rollout.branch);
    const [before, after] = [index.preview(rollout), index.preview(rollout, percent)];
    let [touched, bytes] = [0, 0];
    for (const { deviceid, installed } of known) {
      const [had, gets] = [
        downloadsOf(before(deviceid, installed), installed),
        downloadsOf(after(deviceid, installed), installed),
      ];
      const added = gets.filter((firmware) => !had.includes(firmware));
      touched += Math.sign(added.length);
      for (const { content_size } of added) bytes += content_size;
    }

    const scaled = (count: number): number => Math.round(count * weight);
    return {
      rollout_id,
      percent,
      known_devices: scaled(known.length),
      devices: scaled(touched),
      bytes: scaled(bytes),
      estimated: weight !== 1,
    };
  }
}

/** The target, and the next stone on the way to it. */
function downloadsOf(resolution: Resolution, installed: string | undefined): Firmware[] {
  if (resolution.outcome !== 'offer') return [];
  return [...new Set([resolution.firmware, resolution.record.firmware])].filter(({ version }) => version !== installed);
}
