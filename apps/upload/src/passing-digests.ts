import { createHash } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import type { AssembledImage, Part } from '@pawl/rules';

/** Parts that are sent together arrive closer than this. Otherwise the network is slower than reading back. */
const TURN_WAIT_MS = 2000;

export type Digests = Pick<AssembledImage, 'content_md5' | 'content_sha256'>;

/** Hashes an image as its parts pass, in order. It gives up if one stays away, as when another replica gets it. */
export class PassingDigests {
  private readonly md5 = createHash('md5');
  private readonly sha256 = createHash('sha256');
  /** The MD5 of each part so far. */
  private readonly passed: string[] = [];
  private readonly turns = new EventEmitter().setMaxListeners(0);
  private hasGivenUp = false;

  constructor(private readonly turnWaitMs = TURN_WAIT_MS) {}

  /** It is done with `bytes` once it resolves. */
  async pass(part: number, { bytes, md5 }: { bytes: Buffer; md5: string }): Promise<void> {
    if (!this.hasGivenUp && part > this.passed.length + 1) {
      const signal = AbortSignal.timeout(this.turnWaitMs);
      await once(this.turns, String(part), { signal }).catch(() => (this.hasGivenUp = true));
    }
    if (this.hasGivenUp || part !== this.passed.length + 1) return;
    this.md5.update(bytes);
    this.sha256.update(bytes);
    this.passed.push(md5);
    this.turns.emit(String(part + 1));
  }

  /** Undefined unless exactly these parts have passed. */
  of(parts: Part[]): Digests | undefined {
    if (parts.map((part) => part.content_md5).join() !== this.passed.join()) return undefined;
    return { content_md5: this.md5.copy().digest('hex'), content_sha256: this.sha256.copy().digest('hex') };
  }
}
