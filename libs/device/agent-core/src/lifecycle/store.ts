export const STATES = ['READY', 'WRITING', 'CANDIDATE', 'STAGED', 'TRIAL', 'REJECTED', 'FAILED', 'UPDATED'] as const;

export type State = (typeof STATES)[number];

export interface Failure {
  reason: string;
  detail: string;
  /** The last lines of the program that failed. */
  output?: string;
}

/** What it takes to install a component. */
export interface Variant {
  reboot: boolean;
  trial: boolean;
}

export interface Component<Image> {
  state: State;
  variant: Variant;
  /** The image in use, if it is known. */
  active?: Image;
  /** The image being prepared, the one kept to fall back on, or the one to erase. */
  second?: Image;
  /** How much of the second image is safely written. */
  written: number;
  /** Why it is REJECTED or FAILED. */
  failure?: Failure;
}

/**
 * The firmware store of the PSA Firmware Update API, by component. It is plain data, and each operation
 * returns a new one, so one atomic write saves a transition of all the components together.
 */
export type FirmwareStore<Image> = Readonly<Record<string, Component<Image>>>;

/** An operation that the state doesn't allow. Nothing has changed. */
export class BadState extends Error {
  constructor(operation: string, id: string, state: State | undefined) {
    super(state ? `Can't ${operation} while ${id} is ${state}.` : `Can't ${operation}: there is no component ${id}.`);
  }
}

export function readyComponent<Image>(variant: Variant, active?: Image): Component<Image> {
  return { state: 'READY', variant, active, written: 0 };
}

export function componentOf<Image>(store: FirmwareStore<Image>, id: string): Component<Image> | undefined {
  return Object.hasOwn(store, id) ? store[id] : undefined;
}

export function componentsIn<Image>(store: FirmwareStore<Image>, ...states: State[]): [string, Component<Image>][] {
  return Object.entries(store).filter(([, { state }]) => states.includes(state));
}
