// Silence means something only while we can hear. The proof of that is other devices of the same hardware,
// since a healthy edge behind a broken load balancer would vouch for itself.

/** A stretch in which devices were heard without a break. Lists of them are oldest first. */
export interface Span {
  first: number;
  last: number;
}

const MAX_LIVE_GAP_MS = 60_000;

/** With up to this many known devices, long gaps between their polls are ordinary. */
export const SMALL_FLEET = 50;

/** A longer gap than this may be an outage. By default, a small fleet's is longer than one agent's wait between polls. */
export function maxGap(silenceMs: number, isSmall = false): number {
  return silenceMs * (isSmall ? 3 / 4 : 1 / 4);
}

export function isLive(spans: Span[], silenceMs: number, now: number, isSmall = false): boolean {
  const gap = Math.min(maxGap(silenceMs, isSmall), isSmall ? Infinity : MAX_LIVE_GAP_MS);
  return now - (spans.at(-1)?.last ?? -Infinity) <= gap;
}

/** A device last heard before this is silent: a whole window without an outage has passed since. */
export function silenceCutoff(spans: Span[], silenceMs: number, isSmall = false): number {
  const gap = maxGap(silenceMs, isSmall);
  let unbroken: Span | undefined;
  for (const span of spans.toReversed()) {
    unbroken = unbroken && unbroken.first - span.last <= gap ? { first: span.first, last: unbroken.last } : span;
    if (unbroken.last - unbroken.first >= silenceMs) return unbroken.last - silenceMs;
  }
  return 0;
}

/** An outage counts for no more than the longest ordinary gap, so that a fleet of two still gets through its soak. */
export function heardSince(spans: Span[], silenceMs: number, since: number, isSmall = false): number {
  let [heard, reached] = [0, since];
  for (const { first, last } of spans) {
    if (last <= reached) continue;
    const start = Math.max(first, reached);
    heard += Math.min(start - reached, maxGap(silenceMs, isSmall)) + (last - start);
    reached = last;
  }
  return heard;
}
