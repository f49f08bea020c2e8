import { Injectable } from '@nestjs/common';
import type { Attempt, Query, RolloutFunnel, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import * as rules from '@pawl/rules';
import { DeviceRepository, type Sample } from '../devices/device.repository.ts';
import { LiveTargets } from '../live-targets.ts';
import { AttemptRepository } from './attempt.repository.ts';
import { costOf } from './cost.ts';
import { silenceOf } from './silence.ts';

@Injectable()
export class FunnelService {
  constructor(
    private readonly log: EventLog,
    private readonly targets: LiveTargets,
    private readonly attempts: AttemptRepository,
    private readonly devices: DeviceRepository,
  ) {}

  /** With `only`, it counts just the devices that match, which in a large fleet takes a sample. */
  async funnel(rolloutId: number, only?: string): Promise<RolloutFunnel> {
    const { index, rollout } = await this.targets.rollout(rolloutId);
    const silentBefore = await this.silentBefore(rollout);
    return this.count(
      { index, rollout },
      silentBefore,
      await this.devices.sample(rollout.hardware, rollout.slot),
      only,
    );
  }

  async count(
    { index, rollout }: { index: rules.TargetIndex; rollout: rules.IndexedRollout },
    silentBefore: number,
    { devices: sampled, weight }: Sample,
    only?: string,
  ): Promise<RolloutFunnel> {
    const { hardware, slot, branch, seed, percent, status, firmware } = rollout;
    const selector = rules.selectorOf(only);
    const devices = sampled.filter(({ stated, installed }) => rules.matches(selector, stated, installed));
    const { stages, fetched, silent } = selector
      ? await this.attempts.countsAmong(rollout, silentBefore, { devices, weight })
      : await this.attempts.counts(rollout, silentBefore);
    const count = (...wanted: readonly rules.Stage[]): number =>
      stages.reduce((sum, { stage, devices }) => sum + (wanted.includes(stage) ? devices : 0), 0);

    const reached = devices.filter(
      ({ deviceid, stated }) =>
        rules.bucketOf(deviceid, seed) < percent &&
        index.branchOf(hardware, deviceid) === branch &&
        index.admits(rollout, deviceid, stated),
    );
    const behind = reached.filter(({ installed }) => index.isAhead(firmware, installed));
    // Until its next poll is recorded, a device that has just updated is both.
    const takers = Math.min(reached.length * weight, behind.length * weight + count('updated'));
    const offered = count(...rules.STAGES);
    return {
      ...{ rollout_id: rollout.id, hardware, slot, branch, version: firmware.version, percent, status },
      only: rollout.only && rules.formatSelector(rollout.only),
      eligible: Math.max(offered, Math.round(takers)),
      offered,
      downloading: count('downloading'),
      in_trial: count('in_trial') - silent,
      updated: count('updated'),
      failed: count('failed'),
      silent,
      estimated: weight !== 1,
      reasons: reasonsIn(stages),
      fetched: costOf(fetched, firmware.content_size),
    };
  }

  async list(query: Query<Routes['rolloutAttempts']> & { deviceid?: string }): Promise<Attempt[]> {
    const { rollout } = await this.targets.rollout(query.rollout_id);
    const silentBefore = await this.silentBefore(rollout);
    return (await this.attempts.list(rollout.hardware, query, silentBefore)).map(
      ({ reason, detail, output, isSilent, ...row }) => ({
        ...row,
        version: rollout.firmware.version,
        stage: isSilent ? 'silent' : row.stage,
        failure: reason ? { reason, detail, output: output || undefined } : null,
      }),
    );
  }

  private async silentBefore(rollout: rules.IndexedRollout): Promise<number> {
    return this.attempts.silentBefore(rollout.hardware, rollout.id, await silenceOf(this.log, rollout));
  }
}

function reasonsIn(stages: { stage: rules.Stage; reason: string; devices: number }[]): RolloutFunnel['reasons'] {
  const groups = Map.groupBy(
    stages.filter(({ reason }) => reason),
    ({ stage, reason }) => `${String(stage === 'failed')} ${reason}`,
  );
  return [...groups.values()]
    .flatMap(([first, ...rest]) =>
      first
        ? [
            {
              reason: first.reason,
              failed: first.stage === 'failed',
              devices: rest.reduce((sum, { devices }) => sum + devices, first.devices),
            },
          ]
        : [],
    )
    .sort((a, b) => b.devices - a.devices || a.reason.localeCompare(b.reason));
}
