import type { Labels, Report } from '@pawl/protocol';
import { SafeFile, type Disk } from '@pawl/safe-file';
import * as z from 'zod';
import { STATES, type Failure, type FirmwareStore } from '../lifecycle/index.ts';

/**
 * After a fallback an older agent reads what a newer one wrote. So fields may be added, and unknown
 * ones are kept, but the format may only rise if older agents are better off starting from nothing.
 */
const FORMAT = 1;

export interface Image {
  slot: string;
  version: string;
  version_seq: number;
  size: number;
  md5: string;
  sha256: string;
  /** It is the running version, on its way into the spare group. */
  carried?: boolean;
  /** It has no file, and is read from its link. */
  streamed?: boolean;
  /** Present once a manifest has vouched for every field here but the MD5. */
  signed?: Signed;
}

/** A manifest in base64, and the claims in it that an `Image` has no field for. */
export interface Signed {
  envelope: string;
  hardware: string;
  epoch: number;
}

export type Named = Pick<Image, 'slot' | 'version'>;

/** What the agent put into a partition. */
export interface Contents {
  /** The record is void once the partition's stamp differs. */
  stamp: string;
  /** Equal for equal contents. */
  identity: string;
  version?: string;
  /** What it said of itself when it first booted. Another label means that it was flashed by hand. */
  label?: string;
  /** It was streamed with no manifest, so its identity is only the server's word. */
  unverified?: boolean;
}

/** How the latest image of a slot is getting here. It outlasts a failed try. */
export interface Transfer {
  version: string;
  sha256: string;
  /** Over all tries. */
  bytes: number;
  /** The newest link of a streamed image, for its trial: by then the server may offer the next version. */
  link?: string;
  /** Why streaming has failed. */
  stream_fault?: string;
}

/** An update from just before its activation until its verdict. */
export interface Switch {
  to: string;
  boot_id: string;
  activated: boolean;
  /** How often its trial was begun, or was ended by a forced reboot. */
  starts: number;
  /** Without the slots that were only carried over. */
  changes: Named[];
  /** All that the group holds, as far as it is known. */
  set: Named[];
}

/** Versions that failed together, and are never installed together again. */
export interface BadSet extends Failure {
  images: Named[];
}

export interface AgentState {
  store: FirmwareStore<Image>;
  contents: Record<string, Contents>;
  switch?: Switch;
  transfers?: Record<string, Transfer>;
  /** The highest version_seq accepted in each slot. */
  accepted: Record<string, number>;
  /** The group that was accepted last. */
  accepted_on?: string;
  bad: BadSet[];
  /** Trials of these images that were given up for want of the server, and how many of them count. */
  unconfirmed?: { images: Named[]; trials: number; strikes: number; polls_to_skip: number };
  /** How the last update ended. */
  last_update?: { images: Named[]; failure?: Failure };
  /** How the last cycle ended, if not well. */
  problem?: Failure;
  /** A random name for this state. */
  instance?: string;
  /** Reports that the server doesn't have yet, and how many there have been in all. */
  outbox?: Report[];
  reported?: number;
  reported_obstacle?: string;
  /** Why the last try to send them failed. */
  report_problem?: string;
  /** As the latest poll stated them. */
  labels?: Labels;
  /** Those that the system gave when it last could, why it can't now, and how long updates have waited for the first. */
  read_labels?: Labels;
  labels_problem?: string;
  polls_without_labels?: number;
  /** The latest verdict of the health check, outside a trial. */
  healthy?: boolean;
  /** The latest boot, and how many came without a stop before them. */
  boot_id?: string;
  crashes?: number;
}

export const FRESH_STATE: AgentState = { store: {}, contents: {}, accepted: {}, bad: [] };

const text = z.string();
const count = z.number();
const labels = z.record(text, text);
const failure = z.looseObject({ reason: text, detail: text, output: text.optional() });
const named = z.looseObject({ slot: text, version: text });
const image = named.extend({
  version_seq: count,
  size: count,
  md5: text,
  sha256: text,
  carried: z.boolean().optional(),
  streamed: z.boolean().optional(),
  signed: z.looseObject({ envelope: text, hardware: text, epoch: count }).optional(),
});

const schema: z.ZodType<AgentState> = z.looseObject({
  store: z.record(
    text,
    z.looseObject({
      state: z.enum(STATES),
      variant: z.object({ reboot: z.boolean(), trial: z.boolean() }),
      active: image.optional(),
      second: image.optional(),
      written: count,
      failure: failure.optional(),
    }),
  ),
  contents: z.record(
    text,
    z.looseObject({
      stamp: text,
      identity: text,
      version: text.optional(),
      label: text.optional(),
      unverified: z.boolean().optional(),
    }),
  ),
  switch: z
    .looseObject({
      to: text,
      boot_id: text,
      activated: z.boolean(),
      starts: count,
      changes: z.array(named),
      set: z.array(named),
    })
    .optional(),
  transfers: z
    .record(
      text,
      z.looseObject({
        version: text,
        sha256: text,
        bytes: count,
        link: text.optional(),
        stream_fault: text.optional(),
      }),
    )
    .optional(),
  accepted: z.record(text, count),
  accepted_on: text.optional(),
  bad: z.array(failure.extend({ images: z.array(named) })),
  unconfirmed: z
    .looseObject({ images: z.array(named), trials: count, strikes: count, polls_to_skip: count })
    .optional(),
  last_update: z.looseObject({ images: z.array(named), failure: failure.optional() }).optional(),
  problem: failure.optional(),
  instance: text.optional(),
  outbox: z.array(named.extend({ seq: count, state: z.enum(STATES), failure: failure.optional() })).optional(),
  reported: count.optional(),
  reported_obstacle: text.optional(),
  report_problem: text.optional(),
  labels: labels.optional(),
  read_labels: labels.optional(),
  labels_problem: text.optional(),
  polls_without_labels: count.optional(),
  healthy: z.boolean().optional(),
  boot_id: text.optional(),
  crashes: count.optional(),
});

export function stateFile(disk: Disk): SafeFile<AgentState> {
  return new SafeFile(disk, 'state.json', FORMAT, (value) => schema.parse(value));
}

export function nameOf({ slot, version }: Named): Named {
  return { slot, version };
}

export function describeImages(images: Named[]): string {
  return images.map(({ slot, version }) => `${slot} ${version}`).join(' with ');
}

export function includesAll(images: Named[], wanted: Named[]): boolean {
  return wanted.every(({ slot, version }) => images.some((image) => image.slot === slot && image.version === version));
}

export function areSame(one: Named[], other: Named[]): boolean {
  return includesAll(one, other) && includesAll(other, one);
}
