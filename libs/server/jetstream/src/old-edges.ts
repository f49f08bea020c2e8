import { setTimeout as sleep } from 'node:timers/promises';
import type { Subscription } from '@nats-io/transport-node';
import type { Bus } from './bus.ts';
import { EDGE_RULES, HEAD_SUBJECT } from './head-check.ts';

/** An edge checks its head every second. */
const LISTEN_MS = 3000;
const LOOK_EVERY_MS = 50;

/** Listens in on the edges' head checks for one that answers devices by older rules than this release's. */
export class OldEdgeWatch {
  private readonly checks: Subscription;
  private heardAt = -Infinity;
  private listeningSince = performance.now();

  constructor(private readonly bus: Bus) {
    this.checks = bus.subscribe(HEAD_SUBJECT, {
      callback: (refusal, check) => {
        if (refusal || !isCurrent(check.string())) this.heardAt = performance.now();
      },
    });
    void this.startOverOnReconnect();
  }

  /** It answers at once if it has heard none for a while. */
  async listen(): Promise<'heard' | 'none' | 'deaf'> {
    const askedAt = performance.now();
    if (this.checks.isClosed() || !(await this.isConnected())) return 'deaf';
    while (performance.now() - Math.max(this.heardAt, this.listeningSince) < LISTEN_MS) {
      if (this.heardAt > askedAt) return 'heard';
      if (this.listeningSince > askedAt + LISTEN_MS) return 'deaf';
      await sleep(LOOK_EVERY_MS);
    }
    if (!(await this.isConnected())) return 'deaf';
    return this.heardAt > askedAt ? 'heard' : 'none';
  }

  close(): void {
    this.checks.unsubscribe();
  }

  private async startOverOnReconnect(): Promise<void> {
    for await (const { type } of this.bus.status()) if (type === 'reconnect') this.listeningSince = performance.now();
  }

  private async isConnected(): Promise<boolean> {
    const silence = sleep(LISTEN_MS, undefined, { ref: false });
    return (await Promise.race([this.bus.rtt().catch(() => undefined), silence])) !== undefined;
  }
}

function isCurrent(check: string): boolean {
  return Number(/"rules":(\d+)/.exec(check)?.[1]) >= EDGE_RULES;
}
