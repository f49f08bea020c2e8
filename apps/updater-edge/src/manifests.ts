import { MANIFEST_PATH } from '@pawl/api';
import type { LoggedEvent } from '@pawl/events';
import type { Firmware } from '@pawl/rules';

/** Manifests are small and come in the log, so the edge keeps and serves them itself. */
export class Manifests {
  private readonly digests = new Map<number, string>();
  private readonly envelopes = new Map<string, string>();

  constructor(private readonly updaterUrl: string) {}

  apply({ type, data }: LoggedEvent): void {
    if (type === 'firmware.manifest_attached') {
      this.digests.set(data.version_seq, data.manifest_sha256);
      this.envelopes.set(data.manifest_sha256, data.manifest);
    } else if (type === 'firmware.deleted') {
      this.envelopes.delete(this.digests.get(data.version_seq) ?? '');
      this.digests.delete(data.version_seq);
    }
  }

  urlOf({ version_seq }: Firmware): string | undefined {
    const digest = this.digests.get(version_seq);
    return digest && this.updaterUrl + MANIFEST_PATH + digest;
  }

  find(sha256: string): Buffer | undefined {
    const envelope = this.envelopes.get(sha256);
    return envelope === undefined ? undefined : Buffer.from(envelope, 'base64');
  }
}
