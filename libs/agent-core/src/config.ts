export interface AgentConfig {
  /** The Updater API, with no slash at the end. */
  server: string;
  hardware: string;
  deviceid: string;
  /** Undefined only for a server that checks no signatures. */
  deviceKey: string | undefined;
  pollIntervalMs: number;
  /** How long new firmware has to prove itself. */
  trialTimeoutMs: number;
  /** Whether that proof includes an answer from the server. */
  trialNeedsServer: boolean;
}
