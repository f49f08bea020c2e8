import { hash } from 'node:crypto';
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { Client } from 'minio';
import { S3Failure } from './s3-failure.ts';
import type { S3Keys } from './s3-keys.ts';
import type { S3Location } from './s3-location.ts';

const SILENCE_LIMIT_MS = 120_000;

type RequestOption = Parameters<Client['makeRequestAsync']>[0];
type Addressing = Client['getRequestOptions'];

/** With the region given, presigning needs no request. */
export class S3Client extends Client {
  constructor(
    private readonly location: S3Location,
    readonly keys: S3Keys,
  ) {
    const { endpoint, region } = location;
    super({
      endPoint: endpoint.hostname.replace(/^\[|\]$/g, ''),
      ...(endpoint.port && { port: Number(endpoint.port) }),
      useSSL: endpoint.protocol === 'https:',
      accessKey: keys.accessKey,
      secretKey: keys.secretKey,
      sessionToken: keys.sessionToken,
      region,
      transport: { request: request as typeof http.request },
    });
  }

  /** Without TLS the signature covers the body, by its SHA-256. */
  send(options: RequestOption, bytes: Buffer, sha256?: string): Promise<http.IncomingMessage> {
    const signed = this.enableSHA256 ? (sha256 ?? hash('sha256', bytes)) : '';
    return this.makeRequestStreamAsync(options, bytes, signed, [200], '');
  }

  protected override getRequestOptions(asked: Parameters<Addressing>[0]): ReturnType<Addressing> {
    const { endpoint, bucket, isBucketInHost } = this.location;
    const options = super.getRequestOptions(asked);
    if (isBucketInHost) options.path = options.path.slice(`/${bucket}`.length).replace(/^\/?/, '/');
    // The client leaves out an IPv6 address's brackets when the port is the default.
    if (endpoint.host.startsWith('[')) options.headers.host = endpoint.host;
    return options;
  }
}

/** The client has no timeout of its own, and drops what S3 says in a 5xx. So a refusal never gets as far as the client. */
function request(options: http.RequestOptions, onResponse: (response: http.IncomingMessage) => void): unknown {
  const pending = (options.protocol === 'https:' ? https : http).request(options, (response) => {
    const { statusCode = 0, headers } = response;
    if (statusCode < 300) return onResponse(response);
    void text(response)
      .catch(() => '')
      .then((body) => {
        pending.emit('error', new S3Failure(statusCode, body, headers));
        if (!pending.writableFinished) pending.destroy();
      });
  });
  return pending.setTimeout(SILENCE_LIMIT_MS, () => pending.destroy(new Error('S3 did not answer in time')));
}
