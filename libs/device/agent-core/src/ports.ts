import type { Labels } from '@pawl/protocol';
import type { Disk } from '@pawl/safe-file';

/** There is no date here: a device's may say 1970, or jump. */
export interface Clock {
  /** Milliseconds that only ever rise. */
  now(): number;
  sleep(milliseconds: number): Promise<void>;
  /** From 0 up to 1. */
  random(): number;
}

export interface HttpResponse {
  status: number;
  /** By lowercase name. */
  headers: Record<string, string | undefined>;
  /** Fails, and never hangs, when the link goes silent. */
  body: AsyncIterable<Uint8Array>;
  close(): void;
}

export interface Network {
  /** Follows no redirect. A failure has Node's error code. */
  get(url: string, headers: Record<string, string>): Promise<HttpResponse>;
  post(url: string, headers: Record<string, string>, body: string): Promise<HttpResponse>;
}

/** One copy of a slot, such as rootfs.0. */
export interface Partition {
  id: string;
  /** Changes whenever the installer writes to it, whoever asked. */
  stamp: string;
  /** What the partition says of itself, if anything. */
  label?: string;
}

/** The bootloader switches between two groups, such as A and B, each with a copy of every slot that has a fallback. */
export interface Board {
  booted: string;
  spare: string;
  /** The group that would boot next. */
  primary: string | undefined;
  spareCanBoot: boolean;
  /** The slot that the bootloader starts. */
  bootSlot: string;
  /** A slot with no fallback has no spare. */
  slots: Map<string, { running: Partition; spare?: Partition }>;
  /** What is amiss, but stops no update. */
  warnings?: string[];
}

/** A bundle that stays on the server, and is read in pieces. */
export interface RemoteBundle {
  size: number;
  /** What it throws is thrown on by the installer's call that was reading. */
  read(start: number, length: number): Promise<Uint8Array>;
}

/** A file is named as on the `Disk`. */
export type Bundle = string | RemoteBundle;

export interface Installer {
  inspect(): Promise<Board>;
  /** Writes nothing. An `UpdateFailure` of BUNDLE_REFUSED says that this bundle will never do. */
  check(slot: string, bundle: Bundle): Promise<void>;
  /** Throws if this system lacks what an install would need to open the bundle. */
  tryMount(bundle: Bundle): Promise<void>;
  /** Writes to the slot's spare, or to its only copy, and doesn't activate it. */
  install(slot: string, bundle: Bundle): Promise<void>;
  /** Copies the running partition to the spare. */
  copy(slot: string): Promise<void>;
  activate(group: string): Promise<void>;
  markGood(group: string): Promise<void>;
  markBad(group: string): Promise<void>;
}

export interface Illness {
  detail: string;
  /** What the check printed, as it came. */
  output?: string;
}

export interface System {
  bootId(): Promise<string>;
  /** The running system's own. Throws if it can't be read. */
  epoch(slot: string): Promise<number>;
  /** What is wrong, or undefined if all is well. Absent if the owner has no check. */
  checkHealth?(): Promise<Illness | undefined>;
  /** The labels that only the running system can tell. Throws if it can't now. */
  readLabels?(): Promise<Labels>;
  /** Why the owner wants no reboot now, or undefined if it is fine. */
  rebootObjection(): Promise<string | undefined>;
  /** The milliseconds until the owner's install window opens: 0 while it is open, or if there is none. */
  untilInstallWindow?(): number;
  /** Tells the launcher that this agent works, on a slot that is not on trial. It comes before any install. */
  giveProof(): Promise<void>;
  /** May return before the system goes down. */
  reboot(): Promise<void>;
}

export type Log = (level: 'info' | 'warning' | 'error', message: string) => void;

export interface Ports {
  clock: Clock;
  network: Network;
  disk: Disk;
  installer: Installer;
  system: System;
  log: Log;
}
