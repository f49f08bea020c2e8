/** One line about any thrown value, with its causes. */
export function describeError(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return describeError(error.errors[0]);
  if (!(error instanceof Error)) {
    return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
  }
  const message = error.message || (errorCode(error) ?? error.name);
  const cause = error.cause === undefined ? '' : describeError(error.cause);
  return message.includes(cause) ? message : `${message} (${cause})`;
}

export function errorCode(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
