/** The file is a RAUC bundle that no device could install. */
export class BundleError extends Error {}

export function damaged(cause: string): BundleError {
  return new BundleError(`The bundle is damaged: ${cause}.`);
}

/** The bundle may well be intact, but we lack the means to look inside. */
export class Unreadable extends Error {}
