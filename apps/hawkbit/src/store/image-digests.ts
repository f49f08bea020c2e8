import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ImageStore } from '@pawl/image-store';
import type { Firmware } from '@pawl/rules';
import { Warnings } from '@pawl/runtime';
import { describeError } from '@pawl/text';
import type { Kysely } from 'kysely';
import type { HawkbitTables } from './hawkbit.schema.ts';

const MAX_WAIT_MS = 2000;
const RETRY_AFTER_MS = 10_000;

/** By an image's first bytes: a cpio archive, or a SquashFS. SWUpdate passes over a file whose name doesn't end in .swu. */
const EXTENSIONS: Partial<Record<string, ImageFacts['extension']>> = { '0707': 'swu', hsqs: 'raucb' };

export interface ImageFacts {
  sha1: string;
  extension: 'swu' | 'raucb' | 'bin';
}

/** What hawkBit's clients need to know of an image and the log lacks. It is found when first needed, and kept. */
export class ImageDigests {
  private readonly known = new Map<string, Promise<ImageFacts | undefined>>();
  private readonly warnings = new Warnings('hawkbit');

  constructor(
    private readonly db: Kysely<HawkbitTables>,
    private readonly images: ImageStore,
  ) {}

  /** Undefined if the image can't be read, or is still being read. */
  of(firmware: Firmware): Promise<ImageFacts | undefined> {
    const { image_key: key, version, hardware } = firmware;
    const known = this.known.get(key);
    if (known) return known;

    const finding = this.find(firmware).catch((error: unknown) => {
      this.warnings.warn(`Can't offer ${version} for ${hardware} without its SHA-1: ${describeError(error)}`);
      setTimeout(() => this.known.delete(key), RETRY_AFTER_MS).unref();
      return undefined;
    });
    const soon = Promise.race([finding, sleep(MAX_WAIT_MS, undefined, { ref: false })]);
    this.known.set(key, soon);
    void finding.then(() => this.known.set(key, finding));
    return soon;
  }

  private async find(firmware: Firmware): Promise<ImageFacts> {
    const { image_key } = firmware;
    const stored = await this.db.selectFrom('image').selectAll().where('image_key', '=', image_key).executeTakeFirst();
    if (stored) return stored;
    const facts = await this.read(firmware);
    await this.db
      .insertInto('image')
      .values({ image_key, ...facts })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    return facts;
  }

  private async read({ image_key, content_sha256 }: Firmware): Promise<ImageFacts> {
    const [sha1, sha256] = [createHash('sha1'), createHash('sha256')];
    let magic = '';
    for await (const chunk of (await this.images.read(image_key)) as AsyncIterable<Buffer>) {
      magic += chunk.toString('latin1', 0, 4 - magic.length);
      sha1.update(chunk);
      sha256.update(chunk);
    }
    // A SHA-1 of damaged bytes would vouch for them.
    if (sha256.digest('hex') !== content_sha256) throw new Error('The stored image differs from what was uploaded.');
    return { sha1: sha1.digest('hex'), extension: EXTENSIONS[magic] ?? 'bin' };
  }
}
