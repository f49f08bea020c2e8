import type { Reason } from '@pawl/protocol';
import { describeError, errorCode } from '@pawl/text';
import { lastLines } from './last-lines.ts';
import { BadState, type Failure } from './lifecycle/index.ts';

export class UpdateFailure extends Error {
  constructor(
    readonly reason: Reason,
    detail: string,
    /** How long the server asked to be left alone. */
    readonly retryAfterMs = 0,
  ) {
    super(detail);
  }
}

/** Adds what a program printed to the error that tells of its failure. `asFailure` cleans it and cuts it. */
export function withOutput<Thrown extends Error>(error: Thrown, output: string | undefined): Thrown {
  return Object.assign(error, { output });
}

/** For a record that is kept long or written often. */
export function withoutOutput({ reason, detail }: Failure): Failure {
  return { reason, detail };
}

export function failure(reason: Reason, detail: string): Failure {
  return { reason, detail };
}

/**
 * Names whatever was thrown, and throws it on if it is a bug. An agent with a bug must die, since only
 * then does the launcher bring back one that works.
 */
export function asFailure(error: unknown, otherwise: Reason = 'SYSTEM_ERROR'): Failure {
  if (error instanceof UpdateFailure) return { ...failure(error.reason, error.message), ...outputOf(error) };
  const code = errorCode(error);
  if (code === undefined && [TypeError, ReferenceError, RangeError, BadState].some((bug) => error instanceof bug))
    throw error;
  const reason = code === 'ENOSPC' || code === 'EDQUOT' ? 'NO_SPACE' : otherwise;
  return { ...failure(reason, describeError(error)), ...outputOf(error) };
}

function outputOf(error: unknown): Pick<Failure, 'output'> {
  const output = lastLines((error as { output?: string } | undefined)?.output);
  return output ? { output } : {};
}
