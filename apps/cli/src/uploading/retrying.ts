import pRetry from 'p-retry';
import { HttpError, Unreachable } from '../client/http.ts';
import { say } from '../terminal/output.ts';

/** Half a minute or so in all: enough for a server to restart. */
const BACKOFF = { retries: 8, minTimeout: 250, maxTimeout: 8000, randomize: true };

/** Repeats a request that is safe to repeat, while its failure is one that may pass. */
export function retrying<Result>(what: string, request: () => Promise<Result>): Promise<Result> {
  return pRetry(request, {
    ...BACKOFF,
    shouldRetry: ({ error, attemptNumber }) => {
      if (!mayPass(error)) return false;
      if (attemptNumber === 1) say(`Retrying ${what}. ${error.message}`);
      return true;
    },
  });
}

export function mayPass(error: unknown): boolean {
  if (!(error instanceof HttpError)) return error instanceof Unreachable;
  const code = error.problem?.code;
  return error.status >= 500 || [408, 429].includes(error.status) || code === 'md5-mismatch' || code === 'contention';
}
