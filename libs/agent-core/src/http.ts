import type { Context } from './context.ts';
import type { HttpResponse } from './ports.ts';

const MAX_REDIRECTS = 5;
const MAX_BODY_MS = 120_000;

export async function getFollowingRedirects(
  { network }: Context,
  link: string,
  headers: Record<string, string>,
): Promise<HttpResponse> {
  for (let [url, redirects] = [link, 0]; ; redirects++) {
    const response = await network.get(url, headers);
    const { location } = response.headers;
    if (response.status < 300 || response.status >= 400 || !location || redirects === MAX_REDIRECTS) return response;
    response.close();
    url = new URL(location, url).href;
  }
}

/** Reads a short answer, and closes it. Undefined if it is too long, or trickles on and on. */
export async function readBody(
  { clock }: Context,
  response: HttpResponse,
  maxBytes: number,
): Promise<Buffer | undefined> {
  const deadline = clock.now() + MAX_BODY_MS;
  try {
    let bytes = Buffer.alloc(0);
    for await (const chunk of response.body) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length > maxBytes || clock.now() > deadline) return undefined;
    }
    return bytes;
  } finally {
    response.close();
  }
}
