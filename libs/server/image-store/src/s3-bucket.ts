import { hash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describeError } from '@pawl/text';
import type { HashedBytes, UnfinishedUpload, WrittenBlock } from './image-store.ts';
import { S3Client } from './s3-client.ts';
import { errorIn, isMissing, S3Failure, unless, withRetries } from './s3-failure.ts';
import type { KeySource } from './s3-keys.ts';
import type { S3Location } from './s3-location.ts';

const PAGE = 1000;

/**
 * The calls that Pawl makes to S3, each repeated while its failure may pass. Keys are those under the prefix.
 * Several of the client's methods used here are typed but not in its manual, so check them when it is upgraded.
 */
export class S3Bucket {
  private readonly name: string;
  private readonly prefix: string;
  private lastClient: S3Client | undefined;

  constructor(
    private readonly location: S3Location,
    private readonly keys: KeySource,
  ) {
    this.name = location.bucket;
    this.prefix = location.prefix;
  }

  async create(): Promise<void> {
    const isOurs = (error: unknown): boolean => error instanceof S3Failure && error.code === 'BucketAlreadyOwnedByYou';
    await this.call((client) => client.makeBucket(this.name, this.location.region)).catch(unless(isOurs));
  }

  /** It makes no request. */
  link(key: string, seconds: number): Promise<string> {
    return this.client().presignedGetObject(this.name, this.prefix + key, seconds);
  }

  /** A length of 0 is all the rest. */
  get(key: string, start = 0, length = 0): Promise<Readable> {
    return this.call((client) => client.getPartialObject(this.name, this.prefix + key, start, length));
  }

  async size(key: string): Promise<number | undefined> {
    return (await this.call((client) => client.statObject(this.name, this.prefix + key)).catch(unless(isMissing)))
      ?.size;
  }

  /** Gives the ETag. Digests that come with the bytes are not taken again. */
  put(key: string, content: Buffer | HashedBytes, query = ''): Promise<string> {
    const { bytes, md5, sha256 } =
      'bytes' in content ? content : { bytes: content, md5: hash('md5', content), sha256: undefined };
    const headers = { 'content-md5': Buffer.from(md5, 'hex').toString('base64'), 'content-length': bytes.length };
    const request = { method: 'PUT', bucketName: this.name, objectName: this.prefix + key, query, headers };
    return this.call(async (client) => {
      const response = await client.send(request, bytes, sha256);
      const body = await text(response);
      if (errorIn(body)) throw new S3Failure(200, body);
      return response.headers.etag ?? '';
    });
  }

  delete(key: string): Promise<void> {
    return this.call((client) => client.removeObject(this.name, this.prefix + key));
  }

  async list(start: string): Promise<string[]> {
    const keys: string[] = [];
    for (let token: string | undefined = ''; token !== undefined;) {
      const from: string = token;
      const page = await this.call((client) =>
        client.listObjectsV2Query(this.name, this.prefix + start, from, '', PAGE, ''),
      );
      keys.push(...page.objects.flatMap(({ name }) => name?.slice(this.prefix.length) ?? []));
      token = page.isTruncated ? page.nextContinuationToken : undefined;
    }
    return keys;
  }

  async startUpload(key: string): Promise<UnfinishedUpload> {
    const uploadId = await this.call((client) => client.initiateNewMultipartUpload(this.name, this.prefix + key, {}));
    return { key, uploadId };
  }

  putBlock({ key, uploadId }: UnfinishedUpload, number: number, block: Buffer | HashedBytes): Promise<string> {
    return this.put(key, block, `partNumber=${number}&uploadId=${escapedForSigning(uploadId)}`);
  }

  async completeUpload({ key, uploadId }: UnfinishedUpload, blocks: WrittenBlock[]): Promise<void> {
    await this.call((client) => client.completeMultipartUpload(this.name, this.prefix + key, uploadId, blocks));
  }

  async abortUpload({ key, uploadId }: UnfinishedUpload): Promise<void> {
    const id = escapedForSigning(uploadId);
    await this.call((client) => client.abortMultipartUpload(this.name, this.prefix + key, id)).catch(unless(isMissing));
  }

  /** MinIO finds only those whose key is `start` itself. */
  async listUploads(start: string): Promise<UnfinishedUpload[]> {
    const uploads: UnfinishedUpload[] = [];
    for (let marker: string | undefined = ''; marker !== undefined;) {
      const from: string = marker;
      const page = await this.call((client) =>
        client.listIncompleteUploadsQuery(this.name, this.prefix + start, from, '', ''),
      );
      uploads.push(...page.uploads.map(({ key, uploadId }) => ({ key: key.slice(this.prefix.length), uploadId })));
      marker = page.isTruncated ? page.nextKeyMarker : undefined;
    }
    return uploads;
  }

  private call<Result>(request: (client: S3Client) => Promise<Result>): Promise<Result> {
    return withRetries(() =>
      request(this.client()).catch((error: unknown) => {
        // The client throws an error that comes inside a 200 as a plain object, and stumbles over an answer that is cut short.
        throw error instanceof S3Failure ? error : new Error(describeError(error));
      }),
    );
  }

  private client(): S3Client {
    const { current } = this.keys;
    if (this.lastClient?.keys !== current) this.lastClient = new S3Client(this.location, current);
    return this.lastClient;
  }
}

/** The client signs a query as it is given, and S3 checks it with these five escaped too. */
function escapedForSigning(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}
