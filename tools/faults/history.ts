import type { EventType, LoggedEvent } from '@pawl/events';

// What a fault run records, and all that the checker sees. Times are milliseconds on the run's monotonic clock.

export interface Attempt {
  sentAt: number;
  endedAt: number;
  /** 0 if no answer came. */
  status: number;
  /** The problem's, or the connection's if no answer came. */
  code?: string;
}

/** The event that a command must leave in the log, and some of its data. */
export interface Effect {
  type: EventType;
  data: Record<string, unknown>;
}

/** Sent again and again, until it gets an answer other than 503. Each hardware has one command under way at a time. */
export interface Command {
  hardware: string;
  effect: Effect;
  attempts: Attempt[];
  /** When Pawl said that it has taken effect. */
  acknowledgedAt?: number;
  /** Each attempt that gets through appends an event, though it changes nothing. */
  repeats?: boolean;
}

export interface Poll {
  sentAt: number;
  endedAt: number;
  hardware: string;
  deviceid: string;
  installed?: string;
  /** 0 if no answer came. */
  status: number;
  offered?: string;
}

export interface Span {
  from: number;
  until: number;
}

/** A time in which no head check could be answered. */
export interface CutOff extends Span {
  /** The name of the one edge that it hit, unless it hit all. */
  edge?: string;
}

/** One that an edge acknowledged. */
export interface Report {
  name: string;
  sentAt: number;
  endedAt: number;
}

/**
 * One life of an edge, or of `hawkbit`, of which only offers are kept. Its polls are sent one after another,
 * so their order is the order of its answers.
 */
export interface EdgeProcess {
  name: string;
  startedAt: number;
  polls: Poll[];
  /** When it was frozen or dead. */
  absences: Span[];
  /** Only for one that runs at the end: what it tells each device once all is quiet. */
  lastPolls?: Poll[];
}

/** A DDI device was pointed to an action, to install it or to cancel it. */
export interface Sighting {
  device: string;
  id: number;
  at: number;
  version?: string;
  /** Whether the device then said that the action is over. */
  closing?: 'sent' | 'acknowledged';
}

export interface Fault {
  name: string;
  startedAt: number;
  /** When what was broken was started again, or thawed. */
  endedAt?: number;
  /** When a release had next gone through every service and reached both edges. */
  recoveredAt?: number;
}

/** From when Postgres came back with less than JetStream has, until the operator began to recover it. */
export interface Restore extends Span {
  /** The position that the database went back to. */
  position: number;
  /** When the lost events were back. */
  recoveredAt?: number;
}

/** What the services say of one hardware at the end. */
export interface View {
  hardware: string;
  /** The versions in the catalog whose image downloads with the right digest. */
  firmware: string[];
  rolloutRecords: number;
  /** A device counts once for each of its slots. */
  devicesListed: number;
  devicesCounted: number;
}

export interface History {
  seed: number;
  maxStalenessMs: number;
  commands: Command[];
  edges: EdgeProcess[];
  /** Each device's are in the order in which it saw them. */
  sightings: Sighting[];
  /** The 500s that DDI devices got. */
  ddiFailures: string[];
  reports: Report[];
  faults: Fault[];
  restores: Restore[];
  cutOffs: CutOff[];
  /** From the last look at the stored reports until JetStream was back, empty. A report in that time may be lost. */
  wipes: Span[];
  /** Processes that ended though nobody killed them, and steps of the run that never finished. */
  mishaps: string[];
  /** At the end: the log in Postgres, the hashes of its copy in JetStream, and the services' tables. */
  log: LoggedEvent[];
  copy: string[];
  views: View[];
  storedReports: string[];
}

export const SLOT = 'rootfs';

export type Property =
  | 'command-lost'
  | 'report-lost'
  | 'applied-twice'
  | 'wrong-refusal'
  | 'downgrade'
  | 'wrong-answer'
  | 'unstable-action'
  | 'restore-unnoticed'
  | 'no-recovery';

export interface Violation {
  property: Property;
  detail: string;
}

export function now(): number {
  return performance.now();
}
