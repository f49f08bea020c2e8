import type { PollSeen } from '@pawl/events';

/** While NATS is away, polls past this are not recorded. Those devices are seen at their next poll. */
const MAX_WAITING = 50_000;

/**
 * The polls still to be published: each device's latest, however fast it polls. An older one stays only for an offer
 * that the next one lacks, since that offer is what puts the device into a rollout's funnel.
 */
export class WaitingPolls {
  private readonly latest = new Map<string, PollSeen>();
  /** By rollout and device. */
  private readonly pastOffers = new Map<string, PollSeen>();

  get size(): number {
    return this.latest.size + this.pastOffers.size;
  }

  get isFull(): boolean {
    return this.size >= MAX_WAITING;
  }

  add(poll: PollSeen): void {
    const device = `${poll.hardware}/${poll.deviceid}`;
    const older = this.latest.get(device);
    if (older && !this.isFull) this.keepOffers(device, older, poll);
    if (older !== undefined || !this.isFull) this.latest.set(device, poll);
  }

  /** A device's polls come in the order in which they were added. */
  all(): PollSeen[] {
    return [...new Set(this.pastOffers.values()), ...this.latest.values()];
  }

  private keepOffers(device: string, older: PollSeen, newer: PollSeen): void {
    // Of two polls in one millisecond, the fleet service would believe the first.
    const kept = { ...older, at: Math.min(older.at, newer.at - 1) };
    for (const { offered } of older.slots) {
      if (offered === undefined || newer.slots.some((slot) => slot.offered === offered)) continue;
      const offer = `${offered}/${device}`;
      if (!this.pastOffers.has(offer)) this.pastOffers.set(offer, kept);
    }
  }
}
