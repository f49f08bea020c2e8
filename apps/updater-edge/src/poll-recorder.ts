import { Loop } from '@pawl/background';
import type { PollSeen } from '@pawl/events';
import type { TelemetryPublisher } from '@pawl/jetstream';
import { versionFault } from '@pawl/names';
import { instance as instanceSchema } from '@pawl/reports';
import type { Firmware, TargetIndex } from '@pawl/rules';
import { installedVersion, tokenValue, type ParsedPoll } from './poll.ts';
import { RecentPolls } from './recent-polls.ts';

const FLUSH_EVERY_MS = 500;
/** While NATS is away, polls past this are not recorded. Those devices are seen at their next poll. */
const MAX_WAITING = 50_000;
/** With the longest ids and the most slots, this still fits in one NATS message. */
const POLLS_PER_MESSAGE = 100;

/** Collects polls in memory, and publishes them in batches, off the request path. */
export class PollRecorder {
  readonly flushes = new Loop('poll telemetry', FLUSH_EVERY_MS, () => this.flush());
  private readonly recent = new RecentPolls();
  /** By device, so that one device gets one entry in a batch however fast it polls. */
  private readonly waiting = new Map<string, PollSeen>();
  private readonly heard = new Set<string>();

  constructor(
    private readonly targets: TargetIndex,
    private readonly telemetry: TelemetryPublisher,
  ) {}

  record(poll: ParsedPoll, offered: Firmware[]): void {
    if (this.waiting.size >= MAX_WAITING || !this.targets.knows(poll.hardware)) return;
    this.heard.add(poll.hardware);
    let answer = poll.slotNames.length;
    for (const { version_seq } of offered) answer = answer * 31 + version_seq;
    const now = Date.now();
    if (this.recent.isNews(poll, answer, now))
      this.waiting.set(`${poll.hardware}/${poll.deviceid}`, this.describe(poll, offered, now));
  }

  private describe(poll: ParsedPoll, offers: Firmware[], at: number): PollSeen {
    const { hardware, deviceid, userAgent } = poll;
    const rolloutOf = (slot: string, version: string | undefined): number | undefined =>
      version === undefined ? undefined : this.targets.rolloutOf(hardware, deviceid, slot, version);
    const slots = poll.slotNames.map((slot) => {
      const named = installedVersion(poll, slot);
      const installed = named === undefined || versionFault(named) ? undefined : named;
      const offer = offers.find((firmware) => firmware.slot === slot && firmware.version !== installed);
      return { slot, installed, running: rolloutOf(slot, installed), offered: rolloutOf(slot, offer?.version) };
    });
    const token = tokenValue(userAgent, 'pawl-agent/');
    const instance = token ? instanceSchema.safeParse(token).data : undefined;
    return { hardware, deviceid, at, instance, key_id: poll.keyId, slots };
  }

  private async flush(): Promise<void> {
    const entries = [...this.waiting];
    const heard = [...this.heard];
    this.heard.clear();
    for (let start = 0; start < entries.length || (start === 0 && heard.length > 0); start += POLLS_PER_MESSAGE) {
      const batch = entries.slice(start, start + POLLS_PER_MESSAGE);
      await this.telemetry.publish('devices.polled', { polls: batch.map(([, poll]) => poll), heard });
      for (const [device, poll] of batch) if (this.waiting.get(device) === poll) this.waiting.delete(device);
    }
  }
}
