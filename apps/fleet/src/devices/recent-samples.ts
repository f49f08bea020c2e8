const FRESH_MS = 15_000;
const USABLE_MS = 60_000;

interface Kept<Sample> {
  sample: Sample;
  readAt: number;
  isRenewing: boolean;
}

/** Keeps samples for a minute, and renews them behind the questions, so that few of those wait for one. */
export class RecentSamples<Sample> {
  private readonly kept = new Map<string, Kept<Sample>>();

  async get(key: string, read: () => Promise<Sample>, now = performance.now()): Promise<Sample> {
    for (const [other, { readAt }] of this.kept) if (now - readAt > USABLE_MS) this.kept.delete(other);
    const renew = async (): Promise<Sample> => {
      const sample = await read();
      this.kept.set(key, { sample, readAt: now, isRenewing: false });
      return sample;
    };
    const kept = this.kept.get(key);
    if (!kept) return renew();
    if (now - kept.readAt > FRESH_MS && !kept.isRenewing) {
      kept.isRenewing = true;
      // If this fails, the question that finds the sample expired gets the error.
      renew().catch(() => undefined);
    }
    return kept.sample;
  }
}
