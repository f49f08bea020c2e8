import { Inject, Injectable, Logger, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Loop } from '@pawl/background';
import { SYSTEM_ACTOR } from '@pawl/names';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { ImageStore } from '@pawl/image-store';
import { deleteUpload, releaseOf } from '@pawl/rules';
import { uploadIdOf } from './storage-keys.ts';
import { UploadRepository } from './upload.repository.ts';

export const UPLOAD_TTL_MS = Symbol('upload ttl');

const SWEEP_EVERY_MS = 10 * 60_000;

/** Frees the space of whatever is deleted, abandoned or left over from a crash. Nothing else deletes images. */
@Injectable()
export class Sweeper implements OnModuleInit, OnModuleDestroy {
  private readonly loop: Loop;

  constructor(
    private readonly log: EventLog,
    private readonly uploads: UploadRepository,
    private readonly images: ImageStore,
    @Inject(UPLOAD_TTL_MS) private readonly ttlMs: number,
  ) {
    this.loop = new Loop('sweeper', Math.min(SWEEP_EVERY_MS, ttlMs / 2), async () => {
      await this.expireAbandoned(new Set((await this.images.list('images')).map(uploadIdOf)));
      const keys = [...(await this.images.list('parts')), ...(await this.images.list('images'))];
      await this.removeUnused(keys);
      await this.reportMissing(new Set(keys));
    });
  }

  async onModuleInit(): Promise<void> {
    await this.images.prepare();
    this.loop.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.loop.stop();
  }

  wake(): void {
    this.loop.wake();
  }

  /** An open upload that has an image is left to a person: events lost in a restore may have completed it. */
  private async expireAbandoned(withImage: Set<string>): Promise<void> {
    const cutoff = Date.now() - this.ttlMs;
    for (const upload of await this.uploads.open()) {
      if (upload.created_at > cutoff || withImage.has(upload.id)) continue;
      await this.log.execute(SYSTEM_ACTOR, async (facts) => {
        const release = releaseOf(await facts.stream(streams.release(upload)));
        if (release.stage !== 'uploading' || release.upload.upload_id !== upload.id) return [];
        const lastPart = (await facts.stream(streams.parts(upload.id))).at(-1);
        return lastPart && Date.parse(lastPart.time) > cutoff ? [] : deleteUpload(release, upload.id, 'abandoned');
      });
    }
  }

  private async reportMissing(listed: Set<string>): Promise<void> {
    for (const { id, hardware, slot, version, image_key: key } of await this.uploads.withImages()) {
      // It may have been written since the listing, or deleted since the query.
      if (!key || listed.has(key) || (await this.images.size(key)) !== undefined) continue;
      if (!(await this.uploads.byIds([id]))[0]?.image_key) continue;
      new Logger('sweeper').error(`The image of ${version} for ${hardware}/${slot} is missing. Put it back as ${key}.`);
    }
  }

  private async removeUnused(keys: string[]): Promise<void> {
    const keysByUpload = Map.groupBy(keys, uploadIdOf);
    // Files of an upload that the log doesn't know are never touched: the database may be an older backup.
    for (const { id, status, image_key } of await this.uploads.byIds([...keysByUpload.keys()])) {
      if (status === 'open') continue;
      for (const key of keysByUpload.get(id) ?? []) if (key !== image_key) await this.images.remove(key);
    }
  }
}
