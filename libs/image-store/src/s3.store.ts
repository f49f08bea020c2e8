import type { Readable } from 'node:stream';
import { S3Error, type Client } from 'minio';
import { checkedKey, ImageStore, isKey, StoreError, WatchedSource, type Area, type ByteRange } from './image-store.ts';
import { s3Client, type S3Location } from './s3-client.ts';
import { S3Writer } from './s3-writer.ts';

export class S3Store extends ImageStore {
  private readonly client: Client;
  private readonly bucket: string;
  private readonly writer: S3Writer;

  constructor(private readonly location: S3Location) {
    super();
    this.client = s3Client(location);
    this.bucket = location.bucket;
    this.writer = new S3Writer(this.client, this.bucket);
  }

  prepare(): Promise<void> {
    return this.attempt(`open the bucket ${this.bucket}`, async () => {
      if (await this.client.bucketExists(this.bucket)) return;
      await this.client.makeBucket(this.bucket, this.location.region).catch(ignore('BucketAlreadyOwnedByYou'));
    });
  }

  async put(key: string, bytes: AsyncIterable<Uint8Array>, size: number): Promise<void> {
    const name = this.nameOf(key);
    const source = new WatchedSource(bytes, size);
    try {
      await this.writer.write(name, source, size);
    } catch (cause) {
      const failure = source.failure ?? new StoreError(`Can't write ${key} to S3`, { cause });
      await this.remove(key).catch(() => undefined);
      throw failure;
    }
  }

  read(key: string, range?: ByteRange): Promise<Readable> {
    return this.attempt(`read ${key}`, () =>
      this.client.getPartialObject(
        this.bucket,
        this.nameOf(key),
        range?.start ?? 0,
        range ? range.end - range.start + 1 : 0,
      ),
    );
  }

  size(key: string): Promise<number | undefined> {
    return this.attempt(`look up ${key}`, async () => {
      return (await this.client.statObject(this.bucket, this.nameOf(key)).catch(ignore('NotFound')))?.size;
    });
  }

  list(area: Area): Promise<string[]> {
    return this.attempt(`list ${area}`, async () => {
      const prefix = `${this.location.prefix}${area}/`;
      const whole = (await this.client.listObjectsV2(this.bucket, prefix, true).toArray()) as { name: string }[];
      const unfinished = (await this.client.listIncompleteUploads(this.bucket, prefix, true).toArray()) as {
        key: string;
      }[];
      const names = new Set([...whole.map(({ name }) => name), ...unfinished.map(({ key }) => key)]);
      return [...names].map((name) => name.slice(this.location.prefix.length)).filter(isKey);
    });
  }

  remove(key: string): Promise<void> {
    return this.attempt(`remove ${key}`, async () => {
      const name = this.nameOf(key);
      if (await this.client.findUploadId(this.bucket, name)) {
        await this.client.removeIncompleteUpload(this.bucket, name).catch(ignore('NoSuchUpload'));
      }
      await this.client.removeObject(this.bucket, name);
    });
  }

  private nameOf(key: string): string {
    return this.location.prefix + checkedKey(key);
  }

  private async attempt<Result>(what: string, call: () => Promise<Result>): Promise<Result> {
    try {
      return await call();
    } catch (cause) {
      throw new StoreError(`Can't ${what} on S3 at ${this.location.endpoint.host}`, { cause });
    }
  }
}

function ignore(code: string): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof S3Error && error.code === code) return undefined;
    throw error;
  };
}
