import type { KeyObject } from 'node:crypto';
import type { Labels } from '@pawl/protocol';

/** Whose firmware the device takes, whatever the server says. */
export interface Trust {
  keys: KeyObject[];
  vendor: string;
}

export interface AgentConfig {
  /** The Updater API, with no slash at the end. */
  server: string;
  hardware: string;
  deviceid: string;
  /** Undefined for a device that enrols, or a server that checks no signatures. */
  deviceKey: string | undefined;
  /** A device that has no key trades this for one. */
  enrolmentToken?: string;
  /** Those that never change. `System.readLabels` gives the rest. */
  labels?: Labels;
  pollIntervalMs: number;
  /** How long new firmware has to prove itself. */
  trialTimeoutMs: number;
  /** Whether that proof includes an answer from the server. */
  trialNeedsServer: boolean;
  /** Whether a verity bundle may be installed straight from its link. */
  streams?: boolean;
  /** For images. Undefined for no limit. */
  maxBytesPerSecond?: number;
  /** Undefined for a device that takes the server's word. */
  trust?: Trust;
}
