import { Injectable } from '@nestjs/common';
import { classOfFailure } from '@pawl/protocol';
import * as rules from '@pawl/rules';
import { DeviceRepository } from '../devices/device.repository.ts';
import { LiveTargets } from '../live-targets.ts';
import { AttemptRepository } from './attempt.repository.ts';
import { ComparisonService } from './comparison.service.ts';
import { FunnelService } from './funnel.service.ts';
import { SliceRepository } from './slice.repository.ts';

/** Gathers what plans and their guards decide by. */
@Injectable()
export class EvidenceService {
  constructor(
    private readonly targets: LiveTargets,
    private readonly funnels: FunnelService,
    private readonly attempts: AttemptRepository,
    private readonly devices: DeviceRepository,
    private readonly slices: SliceRepository,
    private readonly comparisons: ComparisonService,
  ) {}

  async verdicts(rolloutIds: number[]): Promise<rules.Verdicts[]> {
    const verdicts = await this.attempts.verdicts(rolloutIds);
    const slices = await this.slices.worstCases(verdicts.map(({ rollout_id }) => rollout_id));
    return verdicts.map((ofRollout) => ({ ...ofRollout, slices: slices.get(ofRollout.rollout_id) }));
  }

  async evidence(request: rules.EvidenceRequest): Promise<rules.Evidence> {
    const { index, rollout } = await this.targets.rollout(request.rollout_id);
    const { hardware, slot, branch, seed, firmware } = rollout;
    // Before the counts, so that they are at least as new as what vouches for them.
    const { hasListenedLong, ...hearing } = await this.hearing(rollout, request);
    const silentBefore = await this.attempts.silentBefore(hardware, rollout.id, request.silence_ms);
    const sample = await this.devices.sample(hardware, slot);
    const funnel = await this.funnels.count({ index, rollout }, silentBefore, sample);
    // After the funnel, so that a failure which comes in between is never counted without its excuse.
    const bySlice = await this.slices.evidence(hardware, request, silentBefore);
    const { percent, eligible, offered, downloading, in_trial, updated, failed, silent, reasons } = funnel;
    const undecided = reasons.reduce(
      (sum, count) => sum + (!count.failed && classOfFailure(count.reason).leavesTrialOpen ? count.devices : 0),
      0,
    );

    const audience = sample.devices.filter(
      ({ deviceid, stated }) =>
        index.branchOf(hardware, deviceid) === branch && index.admits(rollout, deviceid, stated),
    );
    const behind = audience.filter(({ installed }) => index.isAhead(firmware, installed));
    // A fleet in which nobody wants the firmware is more likely unheard than empty.
    const isKnown = hasListenedLong && hearing.live && !funnel.estimated && behind.length + offered > 0;
    const buckets = isKnown ? behind.map(({ deviceid }) => rules.bucketOf(deviceid, seed)) : undefined;
    const ids = audience.map(({ deviceid }) => deviceid);
    return {
      ...{ percent, eligible, offered, downloading, in_trial: in_trial + undecided, updated, failed, silent },
      ...hearing,
      ...bySlice,
      unreported: await this.attempts.unreported(rollout.id),
      comparison: updated > 0 ? await this.comparisons.latest(rollout, request, ids) : undefined,
      next_bucket: buckets && Math.min(100, ...buckets.filter((bucket) => bucket >= percent)),
    };
  }

  private async hearing(
    { hardware, percent }: rules.IndexedRollout,
    { silence_ms, soak_ms, since }: rules.EvidenceRequest,
  ): Promise<Pick<rules.Evidence, 'live' | 'heard_ms'> & { hasListenedLong: boolean }> {
    // No single gap may stand for much of the soak.
    const window = Math.min(silence_ms, soak_ms);
    const longAgo = Date.now() - window;
    const spans = await this.attempts.spans(hardware, percent === 0 ? longAgo : Math.min(since, longAgo), window);
    const isSmall = await this.attempts.isSmallFleet(hardware);
    return {
      live: rules.isLive(spans, silence_ms, Date.now(), isSmall),
      heard_ms: rules.heardSince(spans, window, since, isSmall),
      hasListenedLong: (spans[0]?.first ?? Infinity) <= longAgo,
    };
  }
}
