const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 5 * 60_000;
const LONGEST_ASKED_WAIT_MS = 60 * 60_000;

/** How long to wait after this many failures in a row. A receiver's `Retry-After` can only make it longer. */
export function waitAfter(failures: number, retryAfter: string | undefined, now: number): number {
  const own = Math.min(FIRST_WAIT_MS * 2 ** (failures - 1), LONGEST_WAIT_MS);
  return Math.max(own, Math.min(askedWait(retryAfter ?? '', now), LONGEST_ASKED_WAIT_MS));
}

/** The header has seconds or a date. */
function askedWait(retryAfter: string, now: number): number {
  return /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - now || 0;
}
