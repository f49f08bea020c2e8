import { problemSchema, type ProblemDocument } from '@pawl/api';
import { describeError } from '@pawl/errors';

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

export interface Answer {
  status: number;
  json: unknown;
}

export async function exchange(url: URL, request: RequestInit): Promise<Answer> {
  const { status, text } = await send(url, request);
  const json = parseJson(text);
  if (status === 204 || (status < 300 && json !== undefined)) return { status, json };
  throw new HttpError(status, problemSchema.safeParse(json).data, url.origin);
}

async function send(url: URL, request: RequestInit): Promise<{ status: number; text: string }> {
  try {
    // A redirect could carry the ticket elsewhere. Refusing it also spares fetch a copy of every body.
    const response = await fetch(url, { ...request, redirect: 'error', window: null });
    return { status: response.status, text: await response.text() };
  } catch (error) {
    throw new Unreachable(
      `No answer from ${url.origin}: ${describeError((error as Error).cause ?? error)}. Is Pawl running there?`,
    );
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
