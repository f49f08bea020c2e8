export const CLAIMS_PER_SECOND = 20;
const BURST = 100;

/** How fast one token may be used at this edge. */
export class ClaimQuota {
  private left = BURST;
  private countedAt = 0;

  take(now: number): boolean {
    this.left = Math.min(BURST, this.left + ((now - this.countedAt) * CLAIMS_PER_SECOND) / 1000);
    this.countedAt = now;
    if (this.left < 1) return false;
    this.left--;
    return true;
  }
}
