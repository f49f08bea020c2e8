import type { PollSeen } from '@pawl/events';
import type { TelemetryPublisher } from '@pawl/jetstream';
import { CRASHES_TOKEN, HEALTH_TOKEN, INSTANCE_PATTERN, versionFault, wellbeingOf } from '@pawl/protocol';
import type { Firmware, TargetIndex } from '@pawl/rules';
import { Loop } from '@pawl/runtime';
import { LabelSets } from './label-sets.ts';
import { tokenValue, type ParsedPoll } from './poll.ts';
import { RecentPolls } from './recent-polls.ts';
import { WaitingPolls } from './waiting-polls.ts';

const FLUSH_EVERY_MS = 500;
/** A busy edge flushes sooner: what dies young costs the garbage collector nothing. */
const FLUSH_AT = 400;
/** A device is one part, and so is each of its slots. With the longest names, these fit in NATS's 1 MiB. */
const PARTS_PER_MESSAGE = 1500;
/** More than one turn of an overloaded edge admits, so that they don't pile up. */
const POLLS_IN_FLIGHT = 5000;

/** Collects polls in memory, and publishes them in batches, off the request path. */
export class PollRecorder {
  readonly flushes = new Loop('poll telemetry', FLUSH_EVERY_MS, () => this.flush());
  unrecorded = 0;
  private readonly recent = new RecentPolls();
  private readonly labels = new LabelSets();
  private waiting = new WaitingPolls();
  private readonly heard = new Set<string>();

  constructor(
    private readonly targets: TargetIndex,
    private readonly telemetry: TelemetryPublisher,
  ) {}

  record(poll: ParsedPoll, offered: Firmware[], now: number): void {
    if (!this.targets.knows(poll.hardware)) return;
    if (this.waiting.isFull) {
      this.unrecorded++;
      return;
    }
    this.heard.add(poll.hardware);
    let answer = poll.asked.length;
    for (const { version_seq } of offered) answer = answer * 31 + version_seq;
    if (!this.recent.isNews(poll, answer, now)) return;
    this.waiting.add(this.describe(poll, offered, now));
    if (this.waiting.size === FLUSH_AT) this.flushes.wake();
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

  private async flush(): Promise<void> {
    const [taken, heard] = [this.waiting, [...this.heard]];
    this.waiting = new WaitingPolls();
    this.heard.clear();
    const polls = taken.all();
    try {
      for (let start = 0; start < polls.length || (start === 0 && heard.length > 0); start += POLLS_IN_FLIGHT) {
        await Promise.all(
          messagesOf(polls.slice(start, start + POLLS_IN_FLIGHT)).map((some) =>
            this.telemetry.publish('devices.polled', { polls: some, heard }),
          ),
        );
      }
    } catch (error) {
      // Some may have been published, but the fleet service minds no repeat.
      for (const poll of this.waiting.all()) taken.add(poll);
      this.waiting = taken;
      throw error;
    }
  }
}

/** With no polls it is one empty message, which still tells that devices are being heard. */
function messagesOf(polls: PollSeen[]): PollSeen[][] {
  const size = Math.floor(PARTS_PER_MESSAGE / polls.reduce((most, { slots }) => Math.max(most, 1 + slots.length), 1));
  const length = Math.max(1, Math.ceil(polls.length / size));
  return Array.from({ length }, (_, index) => polls.slice(index * size, (index + 1) * size));
}
