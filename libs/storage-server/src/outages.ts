import { Problem } from '@pawl/api';
import { describeError, errorCode } from '@pawl/errors';
import { Conflict, isDatabaseOutage, LogBehind, LogUnchecked } from '@pawl/event-log';
import { StoreError } from '@pawl/image-store';

const NETWORK_CODES = ['ECONNREFUSED', 'ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'EHOSTUNREACH', 'ENOTFOUND', 'EAI_AGAIN'];

/** Failures that are neither the caller's fault nor a bug. */
export function explainOutage(error: unknown): Problem | undefined {
  if (error instanceof Conflict) return new Problem('contention', error.message);
  if (error instanceof LogBehind) return new Problem('log-behind', error.message);
  if (error instanceof LogUnchecked) return new Problem('unavailable', error.message);
  if (error instanceof StoreError) return new Problem('unavailable', `${describeError(error)}. Try again.`);
  if (isDatabaseOutage(error) || NETWORK_CODES.includes(errorCode(error) ?? '')) {
    return new Problem('unavailable', `Postgres is not available: ${describeError(error)}. Try again.`);
  }
  return undefined;
}
