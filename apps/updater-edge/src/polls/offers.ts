import { Problem, type SlotTarget } from '@pawl/api';
import { Answer } from '@pawl/edge-kit';
import type { LoggedEvent } from '@pawl/events';
import type { DownloadLinks } from '@pawl/image-store';
import type { Firmware } from '@pawl/rules';
import type { Manifests } from '../manifests.ts';

const MAX_REUSE_MS = 60_000;
/** A device can ask for its slots in any order, and each order is an answer of its own. */
const MAX_ANSWERS = 5000;

/** The answer for the firmware that leads here, and the way on for those who are offered more. */
interface Node {
  ready?: { answer: Answer; madeAt: number; reuseMs: number };
  next: Map<Firmware, Node>;
}

/** A fleet gets only a few different answers, so each is made once. To sign links for every poll would cost more than the poll. */
export class Offers {
  private root: Node = { next: new Map() };
  private made = 0;
  private readonly reuseMs: number;

  constructor(
    private readonly links: DownloadLinks,
    private readonly manifests: Manifests,
    linkLifetimeMs: number,
  ) {
    this.reuseMs = Math.min(MAX_REUSE_MS, linkLifetimeMs / 10);
  }

  apply({ type }: LoggedEvent): void {
    if (type === 'firmware.manifest_attached') this.forget();
  }

  /** Undefined if it must be made first. Links expire by the wall clock, so that is the one read here. */
  ready(offered: Firmware[], now: number): Answer | undefined {
    let node: Node | undefined = this.root;
    for (const firmware of offered) node = node?.next.get(firmware);
    const ready = node?.ready;
    return ready && Math.abs(now - ready.madeAt) < ready.reuseMs ? ready.answer : undefined;
  }

  async make(offered: Firmware[]): Promise<Answer> {
    const madeAt = Date.now();
    const keysLeftMs = this.links.signsUntil() - madeAt;
    if (keysLeftMs <= 0) {
      throw new Problem(
        'unavailable',
        "The edge's keys for S3 have run out, so it has no link to give. Ask again later.",
      );
    }
    if (++this.made > MAX_ANSWERS) this.forget();
    // Its place is taken first, so that an answer which a manifest overtakes is forgotten with the rest.
    const node = offered.reduce(childOf, this.root);
    const slots = await Promise.all(offered.map((firmware) => this.targetOf(firmware)));
    const answer = new Answer(200, { 'content-type': 'application/json' }, JSON.stringify({ slots }));
    node.ready = { answer, madeAt, reuseMs: Math.min(this.reuseMs, keysLeftMs / 10) };
    return answer;
  }

  private forget(): void {
    this.root = { next: new Map() };
    this.made = 0;
  }

  private async targetOf(firmware: Firmware): Promise<SlotTarget> {
    return {
      name: firmware.slot,
      version: firmware.version,
      url: await this.links.url(firmware.image_key),
      md5: firmware.content_md5,
      size: firmware.content_size,
      sha256: firmware.content_sha256,
      version_seq: firmware.version_seq,
      epoch: firmware.epoch,
      manifest_url: this.manifests.urlOf(firmware),
    };
  }
}

function childOf({ next }: Node, firmware: Firmware): Node {
  const child = next.get(firmware) ?? { next: new Map() };
  next.set(firmware, child);
  return child;
}
