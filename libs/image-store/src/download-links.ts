import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Client } from 'minio';
import { s3Client, type S3Location } from './s3-client.ts';

/** Where the edge serves a local folder's images. The key follows. */
export const EDGE_DOWNLOAD_PATH = '/firmware/1.x/';

/** Makes download links from settings alone: no request is made, and no Host header is trusted. */
export abstract class DownloadLinks {
  abstract url(imageKey: string): Promise<string>;
}

export class PresignedLinks extends DownloadLinks {
  private readonly client: Client;

  constructor(
    private readonly location: S3Location,
    private readonly lifetimeSeconds: number,
  ) {
    super();
    this.client = s3Client(location);
  }

  url(imageKey: string): Promise<string> {
    return this.client.presignedGetObject(this.location.bucket, this.location.prefix + imageKey, this.lifetimeSeconds);
  }
}

export class CdnLinks extends DownloadLinks {
  constructor(private readonly baseUrl: string) {
    super();
  }

  url(imageKey: string): Promise<string> {
    return Promise.resolve(`${this.baseUrl}/${imageKey}`);
  }
}

export class EdgeLinks extends DownloadLinks {
  constructor(
    private readonly baseUrl: string,
    private readonly secret: string,
    private readonly lifetimeSeconds: number,
  ) {
    super();
  }

  url(imageKey: string): Promise<string> {
    const expires = String(Math.ceil(Date.now() / 1000) + this.lifetimeSeconds);
    const query = `expires=${expires}&signature=${this.sign(imageKey, expires)}`;
    return Promise.resolve(`${this.baseUrl}${EDGE_DOWNLOAD_PATH}${imageKey}?${query}`);
  }

  check(imageKey: string, expires: string, signature: string): 'valid' | 'expired' | 'forged' {
    const [expected, given] = [Buffer.from(this.sign(imageKey, expires)), Buffer.from(signature)];
    if (expected.length !== given.length || !timingSafeEqual(expected, given)) return 'forged';
    return Date.now() > Number(expires) * 1000 ? 'expired' : 'valid';
  }

  private sign(imageKey: string, expires: string): string {
    return createHmac('sha256', this.secret).update(`${imageKey}\n${expires}`).digest('hex');
  }
}
