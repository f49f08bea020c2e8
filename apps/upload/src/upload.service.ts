import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Routes, Upload, UploadPart } from '@pawl/api';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams, type ReleaseId } from '@pawl/events';
import { ImageStore, StoreError } from '@pawl/image-store';
import * as rules from '@pawl/rules';
import { requireKnown, type Call } from '@pawl/service-kit';
import { IncomingPart } from './incoming-part.ts';
import { newPartKey } from './storage-keys.ts';
import { Sweeper } from './sweeper.ts';
import type { UploadRow } from './upload.projection.ts';
import { UploadRepository } from './upload.repository.ts';

@Injectable()
export class UploadService {
  constructor(
    private readonly log: EventLog,
    private readonly uploads: UploadRepository,
    private readonly images: ImageStore,
    private readonly sweeper: Sweeper,
  ) {}

  async start({ actor, query }: Call<Routes['startUpload']>): Promise<Upload> {
    await requireKnown(this.log, query);
    const upload = { upload_id: randomUUID(), ...query };
    const [started] = await this.log.execute(actor, async (facts) =>
      rules.startUpload(await readRelease(facts, query), upload),
    );
    return { ...(await this.find((started?.data as typeof upload).upload_id)), parts: [] };
  }

  async addPart({ actor, query: { id, part }, headers, body }: Call<Routes['addPart']>): Promise<UploadPart> {
    const { 'content-length': content_size, 'content-md5': content_md5 } = headers;
    const answer = { upload_id: id, part_id: String(part), content_size, content_md5 };
    if (await this.log.alreadyAppended(actor)) return answer;
    const upload = await this.find(id);
    rules.openUpload(await readRelease(this.log, upload), id);
    rules.requireImageFits(content_size + (await this.uploads.sizeOfOtherParts(id, part)));

    const part_key = newPartKey(id, part);
    const incoming = new IncomingPart(body, content_md5);
    await this.images.put(part_key, incoming, content_size).catch(async (error: unknown) => {
      // The upload may have closed, and the sweeper have taken this part from under its write.
      if (error instanceof StoreError) rules.openUpload(await readRelease(this.log, upload), id);
      throw error;
    });
    const added = { upload_id: id, part, content_size, content_md5, content_crc32: incoming.crc32, part_key };
    try {
      await this.log.execute(actor, async (facts) => rules.addPart(await readRelease(facts, upload), added));
    } catch (error) {
      // The upload may have closed meanwhile, or the append may have committed all the same. The sweeper decides.
      this.sweeper.wake(id);
      throw error;
    }
    return answer;
  }

  async list({ query, rights }: Call<Routes['listUploads']>): Promise<Upload[]> {
    await requireKnown(this.log, query);
    return this.uploads.list(query, rights.visibleHardware());
  }

  async delete({ actor, query: { id } }: Call<Routes['deleteUpload']>): Promise<void> {
    const upload = await this.find(id);
    await this.log.execute(actor, async (facts) =>
      rules.deleteUpload(await readRelease(facts, upload), id, 'requested'),
    );
  }

  async find(id: string): Promise<UploadRow> {
    const [upload] = await this.uploads.byIds([id]);
    if (upload) return upload;
    throw rules.unknownUpload(id);
  }
}

export async function readRelease(facts: Facts, id: ReleaseId): Promise<rules.Release> {
  return rules.releaseOf(await facts.stream(streams.release(id)));
}
