import type { Readable } from 'node:stream';
import {
  checkedKey,
  ImageStore,
  keysAmong,
  MARK,
  StoreError,
  WatchedSource,
  type Area,
  type ByteRange,
  type Multipart,
} from './image-store.ts';
import { S3Bucket } from './s3-bucket.ts';
import type { S3Location } from './s3-location.ts';
import { isDenied, isMissing, S3Failure, unless } from './s3-failure.ts';
import type { KeySource } from './s3-keys.ts';
import { checkPermissions } from './s3-permissions.ts';
import { readResuming } from './s3-reader.ts';
import { S3Writer } from './s3-writer.ts';

export class S3Store extends ImageStore {
  private readonly bucket: S3Bucket;
  private readonly writer: S3Writer;

  override readonly multipart: Multipart = {
    open: (key) => this.attempt(`start ${key}`, async () => (await this.writer.open(checkedKey(key))).uploadId),
    write: (upload, number, block) =>
      this.attempt(`write ${upload.key}`, () => this.bucket.putBlock(upload, number, block).catch(unless(isMissing))),
    join: (upload, blocks) => this.attempt(`join ${upload.key}`, () => this.writer.join(upload, blocks)),
  };

  constructor(
    private readonly location: S3Location,
    keys: KeySource = { current: location },
  ) {
    super();
    this.bucket = new S3Bucket(location, keys);
    this.writer = new S3Writer(this.bucket);
  }

  prepare(): Promise<string[]> {
    return this.attempt(`open the bucket ${this.location.bucket}`, async () => {
      const warnings = await checkPermissions(this.bucket).catch(unless(isMissing));
      if (warnings) return warnings;
      await this.bucket.create().catch((cause: unknown) => {
        throw isDenied(cause) ? new Error('It does not exist. Create it, or allow s3:CreateBucket', { cause }) : cause;
      });
      return checkPermissions(this.bucket);
    });
  }

  async put(key: string, bytes: AsyncIterable<Uint8Array>, size: number): Promise<void> {
    const source = new WatchedSource(bytes, size);
    await this.writer.write(checkedKey(key), source, size).catch((cause: unknown) => {
      throw source.failure ?? this.failure(`write ${key}`, cause);
    });
  }

  read(key: string, range?: ByteRange): Promise<Readable> {
    return this.attempt(`read ${key}`, () => readResuming(this.bucket, checkedKey(key), range));
  }

  size(key: string): Promise<number | undefined> {
    return this.attempt(`look up ${key}`, () => this.bucket.size(checkedKey(key)));
  }

  list(area: Area, start = ''): Promise<string[]> {
    return this.attempt(`list ${area}`, async () => {
      const objects = await this.bucket.list(`${area}/${start}`);
      // Older releases left their unfinished uploads unmarked.
      const uploads = await this.bucket.listUploads(`${area}/${start}`).catch(unless(isDenied));
      return keysAmong([...objects, ...(uploads ?? []).map(({ key }) => key)]);
    });
  }

  remove(key: string): Promise<void> {
    return this.attempt(`remove ${key}`, async () => {
      const isAborted = await this.abortUploads(checkedKey(key)).then(() => true, unless(isDenied));
      await this.bucket.delete(key);
      // Otherwise the mark stays, and the blocks are freed once the policy allows it.
      if (isAborted) await this.bucket.delete(key + MARK);
    });
  }

  private async abortUploads(key: string): Promise<void> {
    for (const upload of await this.bucket.listUploads(key)) {
      if (upload.key === key) await this.bucket.abortUpload(upload);
    }
  }

  private async attempt<Result>(what: string, call: () => Promise<Result>): Promise<Result> {
    try {
      return await call();
    } catch (cause) {
      throw this.failure(what, cause);
    }
  }

  private failure(what: string, cause: unknown): StoreError {
    const { endpoint, region: ours } = this.location;
    const message = `Can't ${what} on S3 at ${endpoint.host}`;
    const isElsewhere =
      cause instanceof S3Failure && [301, 400].includes(cause.status) && cause.region && cause.region !== ours;
    if (!isElsewhere) return new StoreError(message, { cause });
    const advice = `The bucket is in ${cause.region}: name that in the host of PAWL_S3_URL, or with ?region=${cause.region}`;
    return new StoreError(`${message} (${cause.message}). ${advice}`, { cause });
  }
}
