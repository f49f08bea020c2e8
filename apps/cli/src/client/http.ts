import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { problemSchema, type ProblemDocument } from '@pawl/api';
import { describeError } from '@pawl/text';
import { warn } from '../terminal/output.ts';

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
  body?: Uint8Array | string | Readable;
  silenceLimitMs?: number;
}

export async function exchange(url: URL, request: Request): Promise<{ status: number; json: unknown }> {
  const response = await send(url, request);
  const status = Number(response.statusCode);
  const json = await readJson(url, response);
  const isAnswer = status === 204 || (status < 300 && json !== undefined);
  if (!isAnswer) throw new HttpError(status, problemSchema.safeParse(json).data, url.origin);
  sayWarnings(json);
  return { status, json };
}

/** Any answer may have a `warning`, and so may each row of a list. */
function sayWarnings(answer: unknown): void {
  for (const row of [answer].flat() as ({ warning?: unknown } | null | undefined)[]) {
    if (typeof row?.warning === 'string' && row.warning !== '') warn(row.warning);
  }
}

/** An answer of the given media type that is too long to hold. */
export async function* download(url: URL, request: Request, type: string): AsyncGenerator<Buffer> {
  const response = await send(url, request);
  if (response.statusCode !== 200 || !response.headers['content-type']?.startsWith(type)) {
    const problem = problemSchema.safeParse(await readJson(url, response)).data;
    throw new HttpError(Number(response.statusCode), problem, url.origin);
  }
  // From here on, silence may only mean that our own reader is slow.
  response.setTimeout(0);
  try {
    yield* response as AsyncIterable<Buffer>;
  } catch (error) {
    throw response.errored
      ? new Unreachable(`The answer from ${url.origin} broke off: ${describeError(error)}.`)
      : error;
  }
}

/** Not `fetch`, which copies every part that it sends and gives up on a long finish after five minutes. */
function send(url: URL, request: Request): Promise<IncomingMessage> {
  const { method, headers, body, silenceLimitMs: timeout = SILENCE_LIMIT_MS } = request;
  return new Promise((resolve, reject) => {
    const outgoing = (url.protocol === 'https:' ? https : http).request(url, { method, headers, timeout }, resolve);
    outgoing.on('timeout', () => outgoing.destroy(new Error(`nothing came for ${timeout / 1000} s`)));
    outgoing.on('error', (error) => reject(noAnswer(url, error)));
    if (!(body instanceof Readable)) return void outgoing.end(body);
    body.pipe(outgoing);
    body.on('error', (cause) => {
      reject(new Error("Can't read what was to be sent", { cause }));
      outgoing.destroy();
    });
  });
}

function readJson(url: URL, response: IncomingMessage): Promise<unknown> {
  return text(response).then(parseJson, (error: unknown) => Promise.reject(noAnswer(url, error)));
}

function noAnswer(url: URL, error: unknown): Unreachable {
  return new Unreachable(`No answer from ${url.origin}: ${describeError(error)}. Is Pawl running there?`, {
    cause: error,
  });
}

function parseJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}
