import { createInbox, type Msg, type Subscription } from '@nats-io/transport-node';
import type { Bus } from './bus.ts';

/** Gathers replies, so that a reader pays for one wait however many have come. */
export class Inbox {
  readonly subject = createInbox();
  private readonly subscription: Subscription;
  private readonly messages: Msg[] = [];
  private refusal: Error | undefined;
  private wake: (() => void) | undefined;

  constructor(
    bus: Bus,
    private readonly signal?: AbortSignal,
  ) {
    this.subscription = bus.subscribe(this.subject, {
      callback: (refusal, message) => {
        if (refusal) this.refusal = refusal;
        else this.messages.push(message);
        this.wakeReader();
      },
    });
    void this.subscription.closed.then(this.wakeReader);
    signal?.addEventListener('abort', this.wakeReader);
  }

  /** All that has come. It is empty after a silence, an abort or the end of the connection. */
  async take(silenceMs: number): Promise<Msg[]> {
    if (this.messages.length === 0 && !this.refusal && !this.signal?.aborted && !this.subscription.isClosed()) {
      const silence = setTimeout(this.wakeReader, silenceMs);
      await new Promise<void>((resolve) => (this.wake = resolve));
      clearTimeout(silence);
    }
    if (this.refusal) throw this.refusal;
    return this.messages.splice(0);
  }

  close(): void {
    this.signal?.removeEventListener('abort', this.wakeReader);
    this.subscription.unsubscribe();
  }

  private readonly wakeReader = (): void => {
    this.wake?.();
    this.wake = undefined;
  };
}
