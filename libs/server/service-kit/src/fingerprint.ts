import { createHash } from 'node:crypto';
import { parseQueryString, type RouteSpec } from '@pawl/api';
import type { KeyedRequest } from '@pawl/event-log';

export interface Input {
  headers: unknown;
  body: unknown;
}

/**
 * What makes two requests the same: the path, the parameters in any order, and the body in either encoding.
 * A part is known by its Content-MD5. Lines are hashed as they pass, so the handler must read the `body` given back.
 */
export function fingerprinted(
  route: RouteSpec,
  url: string,
  { headers, body }: Input,
): Pick<KeyedRequest, 'fingerprint' | 'isStreamed'> & { body: unknown } {
  const query = [...parseQueryString(url)].sort(([one], [other]) => (one < other ? -1 : 1));
  const hash = createHash('sha256').update(JSON.stringify([route.path, query, headers]));
  if (route.body !== 'lines') {
    if (route.body !== 'bytes') hash.update(Buffer.isBuffer(body) ? body : JSON.stringify([body]));
    const digest = hash.digest('hex');
    return { body, fingerprint: () => Promise.resolve(digest) };
  }

  const source = (body as AsyncIterable<Buffer, undefined>)[Symbol.asyncIterator]();
  async function next(): Promise<IteratorResult<Buffer, undefined>> {
    const chunk = await source.next();
    if (!chunk.done) hash.update(chunk.value);
    return chunk;
  }
  async function fingerprint(): Promise<string> {
    while (!(await next()).done);
    return hash.copy().digest('hex');
  }
  const lines = { next, return: source.return?.bind(source) };
  return { body: { [Symbol.asyncIterator]: () => lines }, fingerprint, isStreamed: true };
}
