import type { LookupAddress } from 'node:dns';
import http, { type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';

/** For a whole attempt, from the lookup to the head of the answer. */
export const TIMEOUT_MS = 10_000;

interface Post {
  /** It connects to one of these. A second lookup could give an address that the rule never saw. */
  addresses: LookupAddress[];
  headers: OutgoingHttpHeaders;
  body: string;
  signal: AbortSignal;
}

export interface Answer {
  status: number;
  retryAfter: string | undefined;
}

/** Follows no redirect. The answer's body is never read: it may be endless, or repeat the secret URL. */
export function post(url: URL, { addresses, headers, body, signal }: Post): Promise<Answer> {
  const options: https.RequestOptions & { autoSelectFamily: true } = {
    method: 'POST',
    headers,
    signal,
    // A connection of its own, with no proxy.
    agent: false,
    // This makes Node ask for all addresses, and try each.
    autoSelectFamily: true,
    lookup: (_host, _options, found) => process.nextTick(found, null, addresses),
  };
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? https : http).request(url, options, (response) => {
      resolve({ status: Number(response.statusCode), retryAfter: response.headers['retry-after'] });
      response.destroy();
    });
    request.on('error', reject);
    // An answer that switches protocols gives neither a response nor an error.
    request.on('close', () => reject(new Error('The connection closed without an answer')));
    request.end(body);
  });
}
