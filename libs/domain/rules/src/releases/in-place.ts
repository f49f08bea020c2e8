import type { EventData, PawlEvent } from '@pawl/events';

// A part that is written in place goes straight into the image, as a block of a multipart upload. S3 replaces a block
// that is sent again, and takes none once it has joined them. These rules keep both from losing acknowledged bytes.

/** S3 joins no smaller block, unless it is the last. */
const MIN_BLOCK_BYTES = 5 * 2 ** 20;

export type OpenedImage = EventData<'upload.image_opened'>;
export type InPlaceImage = OpenedImage & { isSealed: boolean };
type Reservation = EventData<'upload.part_reserved'>;

export interface Block {
  part: number;
  /** Absent if it was never acknowledged. */
  etag?: string;
  start: number;
  size: number;
}

export function imageOf(history: PawlEvent[]): InPlaceImage | undefined {
  const [opened, sealed] = history;
  return opened?.type === 'upload.image_opened' ? { ...opened.data, isSealed: sealed !== undefined } : undefined;
}

/** An upload has one such image: the first. */
export function openImage(image: InPlaceImage | undefined, opened: OpenedImage): PawlEvent[] {
  return image ? [] : [{ type: 'upload.image_opened', data: opened }];
}

export function fitsInPlace(lastPart: number, part: number, size: number): boolean {
  return part === lastPart ? size > 0 : part < lastPart && size >= MIN_BLOCK_BYTES;
}

/** A place belongs for good to the first bytes that ask for it. */
export function reservePlace(image: InPlaceImage, history: PawlEvent[], reservation: Reservation): PawlEvent[] {
  return image.isSealed || history.length > 0 ? [] : [{ type: 'upload.part_reserved', data: reservation }];
}

export function holdsPlace([first]: PawlEvent[], { content_sha256 }: Reservation): boolean {
  return first?.type === 'upload.part_reserved' && first.data.content_sha256 === content_sha256;
}

/** No place is reserved and no block acknowledged after this, so whoever joins the image joins the same ones. */
export function sealImage({ upload_id, isSealed }: InPlaceImage): PawlEvent[] {
  return isSealed ? [] : [{ type: 'upload.image_sealed', data: { upload_id } }];
}

/** The parts that may have a block which was never acknowledged. */
export function unacknowledged({ last_part }: InPlaceImage, history: PawlEvent[]): number[] {
  const written = new Set(layoutOf(history).map(({ part }) => part));
  return Array.from({ length: last_part }, (_, index) => index + 1).filter((part) => !written.has(part));
}

/**
 * What a sealed image holds, in order: a block for each place that was reserved, since Ceph joins all or none.
 * That includes the blocks of parts which have been replaced since.
 */
export function layoutOf(history: PawlEvent[]): Block[] {
  const blocks = new Map<number, Omit<Block, 'start'>>();
  for (const { type, data } of history) {
    if (type === 'upload.part_reserved' && !blocks.has(data.part)) {
      blocks.set(data.part, { part: data.part, size: data.content_size });
    } else if (type === 'upload.part_added' && data.etag !== undefined) {
      blocks.set(data.part, { part: data.part, size: data.content_size, etag: data.etag });
    }
  }
  let end = 0;
  return [...blocks.values()]
    .sort((a, b) => a.part - b.part)
    .map((block) => ({ ...block, start: (end += block.size) - block.size }));
}
