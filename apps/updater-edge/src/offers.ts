import type { SlotTarget } from '@pawl/api';
import type { LoggedEvent } from '@pawl/events';
import type { DownloadLinks } from '@pawl/image-store';
import type { Firmware } from '@pawl/rules';
import type { Manifests } from './manifests.ts';

const MAX_REUSE_MS = 60_000;

/** Each firmware's entry in an answer, as ready JSON. Signing a link for every poll would cost more than the poll. */
export class Offers {
  private entries = new WeakMap<Firmware, { json: string; madeAt: number }>();
  private readonly reuseMs: number;

  constructor(
    private readonly links: DownloadLinks,
    private readonly manifests: Manifests,
    linkLifetimeMs: number,
  ) {
    this.reuseMs = Math.min(MAX_REUSE_MS, linkLifetimeMs / 10);
  }

  apply({ type }: LoggedEvent): void {
    if (type === 'firmware.manifest_attached') this.entries = new WeakMap();
  }

  /** Undefined when it is time to `renew`. Links expire by the wall clock, so that is the one read here. */
  ready(firmware: Firmware): string | undefined {
    const entry = this.entries.get(firmware);
    return entry && Math.abs(Date.now() - entry.madeAt) < this.reuseMs ? entry.json : undefined;
  }

  async renew(firmware: Firmware): Promise<string> {
    const target: SlotTarget = {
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
    const json = JSON.stringify(target);
    this.entries.set(firmware, { json, madeAt: Date.now() });
    return json;
  }
}
