import type { Labels } from '@pawl/protocol';
import type { LabelSpread } from './labels.ts';

export interface FleetSettings {
  /** The Updater API, with no slash at the end. */
  server: string;
  hardware: string;
  seed: number;
  /** What the agent's poll interval takes in real time. Its other waits shrink in proportion. */
  pollEveryMs: number;
  /** The share of devices that lose power once in each update. */
  powerCutRate: number;
  /** The share of devices whose link spoils one request in four. */
  flakyRate: number;
  labels?: LabelSpread;
  /** Throws for a bad selector. It is passed in, since device code can't import the server's rules. */
  selects: (selector: string, labels: Labels) => boolean;
}

export interface Identity {
  deviceid: string;
  deviceKey: string;
}
