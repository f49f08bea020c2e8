import { Injectable } from '@nestjs/common';
import type { Impact, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import * as rules from '@pawl/rules';
import { readProtected, readSet, requireSigned, type Call } from '@pawl/service-kit';
import { AdviceService, joined } from '../advice/advice.service.ts';
import { LiveTargets } from '../live-targets.ts';

/** Runs the real rules and the real `resolve` on a step that isn't taken. */
@Injectable()
export class ImpactService {
  constructor(
    private readonly log: EventLog,
    private readonly targets: LiveTargets,
    private readonly advice: AdviceService,
  ) {}

  async impact({ query: { rollout_id, percent, only }, rights }: Call<Routes['expandImpact']>): Promise<Impact> {
    const named = (await this.targets.rollout(rollout_id)).rollout;
    const set = await readSet(this.log, named, rollout_id);
    // A resume is a step to the same percent, and the only one that a superseded rollout may take.
    const isResume = percent === named.percent && rules.isPausedSinceSuperseded(set[0].rollout);
    // Whoever is asked to approve it wants to see this first, so that is no refusal here.
    const steps = isResume ? rules.resumeSet(set) : rules.expandSet(set, percent, []);
    const moving = rules.advancedBy(set, only === undefined ? steps : [...steps, ...rules.widenSet(set, only, [])]);
    for (const { rollout } of moving) await requireSigned(this.log, rollout);

    const [known, touched] = [new Set<string>(), new Set<string>()];
    const warnings = [rules.approvalRefusal(set[0].rollout, await readProtected(this.log, named.hardware))?.message];
    let [bytes, weight] = [0, 1];
    for (const member of moving.length > 0 ? moving : [set[0]]) {
      const { index, rollout } = await this.targets.rollout(member.rollout.id);
      const sample = await this.advice.sampleOn(index, rollout);
      const changed = { ...rollout, percent, only: only === undefined ? rollout.only : rules.selectorOf(only) };
      const [before, after] = [index.preview(rollout), index.preview(rollout, changed)];
      for (const { deviceid, installed, stated } of sample.devices) {
        known.add(deviceid);
        if (!index.admits(changed, deviceid, stated)) continue;
        const had = downloadsOf(before(deviceid, stated), installed);
        for (const firmware of downloadsOf(after(deviceid, stated), installed)) {
          if (had.includes(firmware)) continue;
          touched.add(deviceid);
          bytes += firmware.content_size;
        }
      }
      weight = Math.max(weight, sample.weight);
      warnings.push(this.advice.onRollout(index, changed, sample, rights.visibleBranches(rollout.hardware)).warning);
    }

    const scaled = (count: number): number => Math.round(count * weight);
    return {
      rollout_id,
      percent,
      known_devices: scaled(known.size),
      devices: scaled(touched.size),
      bytes: scaled(bytes),
      estimated: weight !== 1,
      ...joined(...warnings),
    };
  }
}

/** The target, and the next stone on the way to it. */
function downloadsOf(resolution: rules.Resolution, installed: string | undefined): rules.Firmware[] {
  if (resolution.outcome !== 'offer') return [];
  return [...new Set([resolution.firmware, resolution.record.firmware])].filter(({ version }) => version !== installed);
}
