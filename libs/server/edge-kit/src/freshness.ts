import type { HeadCheck } from '@pawl/jetstream';

export type Standing = 'starting' | 'current' | 'stale';

/**
 * Whether the edge may trust its copy of the log. Once it has reached the head that a check reported,
 * it has heard every pause made before that check was sent. Times are milliseconds on a monotonic clock.
 */
export class Freshness {
  private position = 0;
  private provenAt: number | undefined;
  private awaited: { head: number; askedAt: number } | undefined;

  constructor(private readonly maxStalenessMs: number) {}

  standing(now: number): Standing {
    if (this.provenAt === undefined) return 'starting';
    return now - this.provenAt > this.maxStalenessMs ? 'stale' : 'current';
  }

  /** Since it was last known to be current. */
  age(now: number): number {
    return now - (this.provenAt ?? -Infinity);
  }

  checked({ head, on_log }: HeadCheck, askedAt: number): void {
    if (!on_log) {
      this.awaited = undefined;
      this.provenAt = -Infinity;
      return;
    }
    // Under steady writes a newer head is always ahead, so the oldest one not yet reached is kept.
    if (!this.awaited || head <= Math.max(this.position, this.awaited.head)) this.awaited = { head, askedAt };
    this.reached(this.position);
  }

  /** What was proved of an empty log says nothing of a history that is imported into it. */
  revoke(): void {
    if (this.provenAt === undefined || this.position > 0) return;
    this.provenAt = -Infinity;
  }

  reached(position: number): void {
    this.position = position;
    if (!this.awaited || position < this.awaited.head) return;
    this.provenAt = this.awaited.askedAt;
    this.awaited = undefined;
  }
}
