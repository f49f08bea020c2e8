import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { BLOCK_BYTES, ImageStore, type HashedBytes, type Multipart } from '@pawl/image-store';
import { SYSTEM_ACTOR } from '@pawl/protocol';
import * as rules from '@pawl/rules';
import { PassingDigests, type Digests } from './passing-digests.ts';
import { newImageKey } from './storage-keys.ts';

/** Beyond this many uploads, the digests of the oldest are forgotten. If it is ever finished, its image is read back. */
const MAX_REMEMBERED = 100;
/** Any ETag will do for an upload that is gone: the join only finds out what became of it. */
const GONE = 'gone';

export type Whereabouts = Pick<rules.Part, 'part_key' | 'etag'>;

export interface SealedImage {
  key: string;
  /** Undefined if the store has lost it. */
  size: number | undefined;
  blocks: rules.Block[];
}

/** Writes parts straight into their image, where the store can do that. The rules in `in-place.ts` say why it is safe. */
@Injectable()
export class InPlaceService {
  private readonly passing = new Map<string, PassingDigests>();

  constructor(
    private readonly log: EventLog,
    private readonly images: ImageStore,
  ) {}

  mayTake(lastPart: number, part: number, size: number): boolean {
    return this.images.multipart !== undefined && size <= BLOCK_BYTES && rules.fitsInPlace(lastPart, part, size);
  }

  /** Undefined if these bytes can't have the place, and must be stored apart. */
  async write(upload_id: string, lastPart: number, part: number, block: HashedBytes): Promise<Whereabouts | undefined> {
    const image = (await readImage(this.log, upload_id)) ?? (await this.open(upload_id, lastPart));
    if (!image || image.isSealed || !rules.fitsInPlace(image.last_part, part, block.bytes.length)) return undefined;

    const part_key = image.image_key;
    const reservation = { upload_id, part, content_size: block.bytes.length, content_sha256: block.sha256 };
    const place = streams.place(reservation);
    const [reserved] = await this.log.execute(SYSTEM_ACTOR, async (facts) =>
      rules.reservePlace((await readImage(facts, upload_id)) ?? image, await facts.stream(place), reservation),
    );
    if (!reserved && !rules.holdsPlace(await this.log.stream(place), reservation)) return undefined;

    // An acknowledged block is left alone: in an encrypted bucket, even the same bytes would get another ETag.
    const earlier = reserved
      ? undefined
      : await this.log.newestWith(['stream', streams.parts(upload_id)], { part, part_key });
    const [etag] = await Promise.all([
      (earlier?.data as rules.Part | undefined)?.etag ?? this.multipart().write(uploadOf(image), part, block),
      // Only these bytes can ever be in this place, so they may be hashed before they are stored.
      this.digestsFor(upload_id).pass(part, block),
    ]);
    return etag === undefined ? undefined : { part_key, etag };
  }

  /** Joins the blocks that were acknowledged. Parts that come later are stored apart. */
  async seal(uploadId: string): Promise<SealedImage> {
    const image = await readImage(this.log, uploadId);
    if (!image) throw new Error(`Upload ${uploadId} has parts in an image that was never opened.`);
    await this.log.execute(SYSTEM_ACTOR, async (facts) => rules.sealImage((await readImage(facts, uploadId)) ?? image));
    const history = await this.log.stream(streams.parts(uploadId));
    for (const part of rules.unacknowledged(image, history)) {
      history.push(...(await this.log.stream(streams.place({ upload_id: uploadId, part }))));
    }
    const blocks = rules.layoutOf(history);
    // The log may have been moved to an instance that keeps its images in a folder.
    return { key: image.image_key, blocks, size: this.images.multipart && (await this.join(image, blocks)) };
  }

  /** If this process has seen all these parts go into their places. */
  digestsOf(uploadId: string, parts: rules.Part[]): Digests | undefined {
    return this.passing.get(uploadId)?.of(parts);
  }

  /** The first parts race to do this. What a crash leaves has the upload's id in its key, so the sweeper finds it. */
  private async open(upload_id: string, last_part: number): Promise<rules.InPlaceImage | undefined> {
    const image_key = newImageKey(upload_id);
    const opened = { upload_id, image_key, multipart_id: await this.multipart().open(image_key), last_part };
    await this.log.execute(SYSTEM_ACTOR, async (facts) => rules.openImage(await readImage(facts, upload_id), opened));
    return readImage(this.log, upload_id);
  }

  /** A block that was never acknowledged may or may not be there. Zeros in its place give it an ETag that we know. */
  private async join(image: rules.InPlaceImage, blocks: rules.Block[]): Promise<number | undefined> {
    const fill = async (part: number, bytes: Buffer): Promise<string> =>
      (await this.multipart().write(uploadOf(image), part, {
        bytes,
        md5: hash('md5', bytes),
        sha256: hash('sha256', bytes),
      })) ?? GONE;
    const written = [];
    for (const { part, size, etag } of blocks)
      written.push({ part, etag: etag ?? (await fill(part, Buffer.alloc(size))) });
    return this.multipart().join(uploadOf(image), written);
  }

  private digestsFor(uploadId: string): PassingDigests {
    const digests = this.passing.get(uploadId) ?? new PassingDigests();
    this.passing.set(uploadId, digests);
    if (this.passing.size > MAX_REMEMBERED) this.passing.delete(String(this.passing.keys().next().value));
    return digests;
  }

  private multipart(): Multipart {
    if (!this.images.multipart) throw new Error('This store writes nothing in place.');
    return this.images.multipart;
  }
}

export async function readImage(facts: Facts, uploadId: string): Promise<rules.InPlaceImage | undefined> {
  return rules.imageOf(await facts.stream(streams.image(uploadId)));
}

function uploadOf({ image_key, multipart_id }: rules.InPlaceImage): { key: string; uploadId: string } {
  return { key: image_key, uploadId: multipart_id };
}
