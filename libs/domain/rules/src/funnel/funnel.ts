import type { Comparison } from './comparison.ts';
import type { Slice } from './slices.ts';

/** How far a rollout has come. A device counts once: in `offered`, and in at most one of the stages after it. */
export interface Funnel {
  /** Devices heard from in the last week that the rollout's percent reaches, and that took it or still could. */
  eligible: number;
  /** Devices that were told of it, whatever came of that. */
  offered: number;
  downloading: number;
  /** Rebooting into it, or proving it. */
  in_trial: number;
  updated: number;
  failed: number;
  /** Rebooted into it, and not heard from since, although other devices were. */
  silent: number;
}

/** What the planner asks the fleet service. */
export interface EvidenceRequest {
  rollout_id: number;
  /** How long a device in trial may go unheard before it is silent. */
  silence_ms: number;
  soak_ms: number;
  /** When the soak began, in Unix milliseconds. */
  since: number;
  /** Asks for a comparison of the devices heard since then. */
  watch_since?: number;
  /** When the plan was last reopened after a stop, and the slices whose stragglers are excused. */
  reopened?: { at: number; slices: Slice[] };
}

/** The devices of a slice that have begun, without the excused. */
export interface SliceCount extends Slice, Pick<Funnel, 'in_trial' | 'failed' | 'silent'> {
  devices: number;
}

/** Here `in_trial` includes trials that ended with no verdict, since those too may yet prove to be failures. */
export interface Evidence extends Funnel {
  /** The percent that `eligible` was counted for. */
  percent: number;
  /** False during an outage of telemetry: no device of this hardware was heard just now, or the tables lag. */
  live: boolean;
  /** How much of the time since `since` telemetry was arriving. */
  heard_ms: number;
  /** Devices that were offered it, and have said nothing of it. An earlier release leaves this out, and all below. */
  unreported?: number;
  /** Those with a device that failed or is in trial. */
  slices?: SliceCount[];
  /** Of the failed and the silent, those that belong to a stop before the plan was reopened. */
  excused?: Pick<Funnel, 'failed' | 'silent'>;
  /** The latest, while there are devices that the rollout hasn't reached. */
  comparison?: Comparison;
  /** The lowest bucket of a device that a step could add, or 100 if there is none. Absent unless the fleet is known. */
  next_bucket?: number;
}

/** The little that tells whether a rollout's evidence is worth asking for. */
export interface Verdicts {
  rollout_id: number;
  begun: number;
  failed: number;
  /** The silent too. */
  in_trial: number;
  /** No slice is worse than all of these. A device in trial counts as bad. */
  slices?: [bad: number, good: number][];
}
