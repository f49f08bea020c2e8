import { PollQueue } from '@pawl/edge-kit';
import type { PollSeen } from '@pawl/events';
import type { TelemetryPublisher } from '@pawl/jetstream';
import { CRASHES_TOKEN, HEALTH_TOKEN, INSTANCE_PATTERN, versionFault, wellbeingOf } from '@pawl/protocol';
import type { Firmware, TargetIndex } from '@pawl/rules';
import { LabelSets } from './label-sets.ts';
import { tokenValue, type ParsedPoll } from './poll.ts';

/** Turns the edge's polls into telemetry. */
export class PollRecorder extends PollQueue {
  private readonly labels = new LabelSets();

  constructor(
    private readonly targets: TargetIndex,
    telemetry: TelemetryPublisher,
  ) {
    super(telemetry);
  }

  record(poll: ParsedPoll, offered: Firmware[], now: number): void {
    if (!this.targets.knows(poll.hardware)) return;
    let answer = poll.asked.length;
    for (const { version_seq } of offered) answer = answer * 31 + version_seq;
    if (this.hear(poll, answer, now)) this.add(this.describe(poll, offered, now));
  }

  private describe(poll: ParsedPoll, offers: Firmware[], at: number): PollSeen {
    const { hardware, deviceid, userAgent } = poll;
    const slots = poll.asked.map(({ slot, installed: named }) => {
      const installed = named === undefined || versionFault(named) ? undefined : named;
      const offer = offers.find((firmware) => firmware.slot === slot && firmware.version !== installed);
      const running = installed ? this.targets.rolloutOf(hardware, deviceid, slot, installed) : undefined;
      return {
        slot,
        installed,
        running,
        offered: offer && this.targets.rolloutOf(hardware, deviceid, slot, offer.version),
      };
    });
    const token = tokenValue(userAgent, 'pawl-agent/');
    const instance = token && INSTANCE_PATTERN.test(token) ? token : undefined;
    const { healthy, crashes } = wellbeingOf(tokenValue(userAgent, HEALTH_TOKEN), tokenValue(userAgent, CRASHES_TOKEN));
    return {
      hardware,
      deviceid,
      at,
      instance,
      key_id: poll.keyId,
      labels: this.labels.of(userAgent),
      healthy,
      crashes,
      slots,
    };
  }
}
