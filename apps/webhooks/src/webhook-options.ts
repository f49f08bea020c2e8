export abstract class WebhookOptions {
  /** Ranges in CIDR notation that may be reached although they aren't public. */
  abstract readonly allowedRanges: readonly string[];
  /** Where messages link to. */
  abstract readonly consoleUrl: string | undefined;
}
