import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { HttpResponse, Network } from '@pawl/agent-core';
import { collectGarbage } from './frugal-v8.ts';

const SILENCE_LIMIT_MS = 60_000;
const COLLECT_EVERY_BYTES = 4 * 2 ** 20;

export class HttpNetwork implements Network {
  /** `ca` replaces the built-in certificate authorities. */
  constructor(
    private readonly ca?: string,
    private readonly silenceLimitMs = SILENCE_LIMIT_MS,
  ) {}

  get(url: string, headers: Record<string, string>): Promise<HttpResponse> {
    return this.send('GET', url, headers);
  }

  post(url: string, headers: Record<string, string>, body: string): Promise<HttpResponse> {
    return this.send('POST', url, headers, body);
  }

  private send(method: string, url: string, headers: Record<string, string>, body?: string): Promise<HttpResponse> {
    return new Promise((resolve, reject) => {
      const options = { method, headers, ca: this.ca, agent: false, timeout: this.silenceLimitMs };
      const request = (url.startsWith('https:') ? https : http).request(url, options, (response) =>
        resolve({
          status: Number(response.statusCode),
          headers: response.headers as HttpResponse['headers'],
          body: chunksOf(response),
          close: () => request.destroy(),
        }),
      );
      request.on('timeout', () => request.destroy(new Error(`nothing came for ${this.silenceLimitMs / 1000} s`)));
      request.on('error', reject).on('close', () => reject(new Error('the connection closed without an answer')));
      request.end(body);
    });
  }
}

/** Left alone, V8 lets some 64 MB of spent network buffers pile up, which a small device can't spare. */
async function* chunksOf(response: IncomingMessage): AsyncGenerator<Buffer> {
  let sinceCollection = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    yield chunk;
    sinceCollection += chunk.length;
    if (sinceCollection < COLLECT_EVERY_BYTES) continue;
    collectGarbage({ type: 'minor' });
    sinceCollection = 0;
  }
}
