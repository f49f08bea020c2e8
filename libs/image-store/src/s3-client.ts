import http from 'node:http';
import https from 'node:https';
import { Client } from 'minio';

const SILENCE_LIMIT_MS = 120_000;

export interface S3Location {
  endpoint: URL;
  accessKey: string;
  secretKey: string;
  region: string;
  bucket: string;
  /** Empty, or ends in "/". */
  prefix: string;
}

/** With the region given, presigning needs no request. */
export function s3Client({ endpoint, accessKey, secretKey, region }: S3Location): Client {
  const useSSL = endpoint.protocol === 'https:';
  const request = (options: http.RequestOptions, onResponse: (response: http.IncomingMessage) => void): unknown => {
    const pending = (useSSL ? https : http).request(options, onResponse);
    // The client has no timeout of its own.
    return pending.setTimeout(SILENCE_LIMIT_MS, () => pending.destroy(new Error('S3 did not answer in time')));
  };
  return new Client({
    endPoint: endpoint.hostname,
    ...(endpoint.port && { port: Number(endpoint.port) }),
    useSSL,
    accessKey,
    secretKey,
    region,
    transport: { request: request as typeof http.request },
  });
}
