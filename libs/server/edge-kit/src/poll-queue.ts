import type { PollSeen } from '@pawl/events';
import type { TelemetryPublisher } from '@pawl/jetstream';
import { Loop } from '@pawl/runtime';
import { RecentPolls, type Said } from './recent-polls.ts';
import { WaitingPolls } from './waiting-polls.ts';

const FLUSH_EVERY_MS = 500;
/** A busy edge flushes sooner: what dies young costs the garbage collector nothing. */
const FLUSH_AT = 400;
/** A device is one part, and so is each of its slots. With the longest names, these fit in NATS's 1 MiB. */
const PARTS_PER_MESSAGE = 1500;
/** More than one turn of an overloaded edge admits, so that they don't pile up. */
const POLLS_IN_FLIGHT = 5000;

/** Collects polls in memory, and publishes them in batches, off the request path. */
export class PollQueue {
  readonly flushes = new Loop('poll telemetry', FLUSH_EVERY_MS, () => this.flush());
  unrecorded = 0;
  private readonly recent = new RecentPolls();
  private waiting = new WaitingPolls();
  private readonly heard = new Set<string>();

  constructor(private readonly telemetry: TelemetryPublisher) {}

  /** Whether to `add` this poll: it is news, and there is room. `answer` is any number that changes with the answer. */
  hear(poll: Said, answer: number, now: number): boolean {
    if (this.waiting.isFull) {
      this.unrecorded++;
      return false;
    }
    this.heard.add(poll.hardware);
    return this.recent.isNews(poll, answer, now);
  }

  add(poll: PollSeen): void {
    this.waiting.add(poll);
    if (this.waiting.size === FLUSH_AT) this.flushes.wake();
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
