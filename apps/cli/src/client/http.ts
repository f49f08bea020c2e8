import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { problemSchema, type ProblemDocument } from '@pawl/api';
import { describeError } from '@pawl/errors';

const SILENCE_LIMIT_MS = 120_000;

/** The server said no, or something in front of it did. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly problem: ProblemDocument | undefined,
    origin: string,
  ) {
    super(problem?.detail ?? `${origin} answered ${status}, and not as Pawl would. Check the address and any proxy.`);
  }
}

/** There was no answer, so the request may or may not have taken effect. */
export class Unreachable extends Error {}

export interface Request {
  method?: string;
  headers: Record<string, string>;
  body?: Uint8Array | string;
  silenceLimitMs?: number;
}

export async function exchange(url: URL, request: Request): Promise<{ status: number; json: unknown }> {
  const { status, body } = await send(url, request).catch((error: unknown) => {
    throw new Unreachable(`No answer from ${url.origin}: ${describeError(error)}. Is Pawl running there?`);
  });
  const json = parseJson(body);
  if (status === 204 || (status < 300 && json !== undefined)) return { status, json };
  throw new HttpError(status, problemSchema.safeParse(json).data, url.origin);
}

/** Not `fetch`, which copies every part that it sends and gives up on a long finish after five minutes. */
async function send(url: URL, request: Request): Promise<{ status: number; body: string }> {
  const { method, headers, body, silenceLimitMs: timeout = SILENCE_LIMIT_MS } = request;
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const outgoing = (url.protocol === 'https:' ? https : http).request(url, { method, headers, timeout }, resolve);
    outgoing.on('timeout', () => outgoing.destroy(new Error(`nothing came for ${timeout / 1000} s`)));
    outgoing.on('error', reject).end(body);
  });
  return { status: Number(response.statusCode), body: await text(response) };
}

function parseJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}
