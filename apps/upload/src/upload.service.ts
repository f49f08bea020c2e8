import { hash, randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { Routes, Upload, UploadPart } from '@pawl/api';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams, type ReleaseId } from '@pawl/events';
import { BlockPool, ImageStore, StoreError } from '@pawl/image-store';
import * as rules from '@pawl/rules';
import { requireKnown, type Call } from '@pawl/service-kit';
import { InPlaceService, readImage, type Whereabouts } from './in-place.service.ts';
import { IncomingPart } from './incoming-part.ts';
import { newPartKey } from './storage-keys.ts';
import { Sweeper } from './sweeper.ts';
import type { UploadRow } from './upload.projection.ts';
import { UploadRepository } from './upload.repository.ts';

interface Arrival {
  actor: string;
  upload: UploadRow;
  incoming: IncomingPart;
  part: Omit<rules.Part, keyof Whereabouts | 'content_crc32'>;
}

class Sealed extends Error {}

@Injectable()
export class UploadService {
  private readonly pool = new BlockPool();

  constructor(
    private readonly log: EventLog,
    private readonly uploads: UploadRepository,
    private readonly images: ImageStore,
    private readonly inPlace: InPlaceService,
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

    const incoming = new IncomingPart(body, content_md5);
    const arrival = { actor, upload, incoming, part: { upload_id: id, part, content_size, content_md5 } };
    const lastPart = headers['x-pawl-parts'];
    try {
      if (lastPart && this.inPlace.mayTake(lastPart, part, content_size)) await this.storeInPlace(arrival, lastPart);
      else await this.storeApart(arrival, incoming);
    } catch (error) {
      // The upload may have closed meanwhile, or the append may have committed all the same. The sweeper decides.
      this.sweeper.wake(id);
      // It may also have taken this part from under its write.
      if (error instanceof StoreError) rules.openUpload(await readRelease(this.log, upload), id);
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

  /** The part is one block. It is whole, and its MD5 right, before any of it goes to the store. */
  private async storeInPlace(arrival: Arrival, lastPart: number): Promise<void> {
    const { upload_id, part, content_md5: md5 } = arrival.part;
    for await (const bytes of this.pool.blocksOf(arrival.incoming)) {
      const placed = await this.inPlace.write(upload_id, lastPart, part, { bytes, md5, sha256: hash('sha256', bytes) });
      const isAdded = placed !== undefined && (await this.record(arrival, placed));
      // A copy, since the store uses up what it is given.
      if (!isAdded) await this.storeApart(arrival, Readable.from([Buffer.from(bytes)]));
      this.pool.giveBack(bytes);
    }
  }

  private async storeApart(arrival: Arrival, bytes: AsyncIterable<Uint8Array>): Promise<void> {
    const { upload_id, part, content_size } = arrival.part;
    const part_key = newPartKey(upload_id, part);
    await this.images.put(part_key, bytes, content_size);
    await this.record(arrival, { part_key });
  }

  /** False for a block that came too late for its image. */
  private async record({ actor, upload, incoming, part }: Arrival, where: Whereabouts): Promise<boolean> {
    const added = { ...part, content_crc32: incoming.crc32, ...where };
    try {
      await this.log.execute(actor, async (facts) => {
        // Thrown, since a decision to append nothing would be kept for the request's idempotency key.
        if (where.etag !== undefined && (await readImage(facts, upload.id))?.isSealed) throw new Sealed();
        return rules.addPart(await readRelease(facts, upload), added);
      });
      return true;
    } catch (error) {
      if (error instanceof Sealed) return false;
      throw error;
    }
  }
}

export async function readRelease(facts: Facts, id: ReleaseId): Promise<rules.Release> {
  return rules.releaseOf(await facts.stream(streams.release(id)));
}
