/** The devices that stated one value of a label when they were first offered a rollout, or came from one version. */
export interface Slice {
  label: string;
  value: string;
}

/** The guard sets aside a share of its false alarms for each of these places, whether it is taken or not. */
export const MAX_SLICES = 512;
const MAX_VALUES_OF_A_LABEL = 128;
/** A value that only one device has stated may be a serial number, so few of those are taken on trust. */
const ON_TRUST = { slices: 128, valuesOfALabel: 8 };
const MAX_WAITING = 1024;

/** Gives out a rollout's places. It never sees how an attempt ends, so it can't favour a slice that had bad luck. */
export class SliceBook {
  private readonly placeOf = new Map<string, number>();
  private readonly valuesOf = new Map<string, number>();
  private readonly waiting: Set<string>;

  /** Both lists hold `label=value`. A slice's place is its index, and `waiting` has the latest that were seen once. */
  constructor({ places, waiting }: { places: string[]; waiting: string[] } = { places: [], waiting: [] }) {
    for (const id of places) this.admit(id, sliceOf(id).label);
    this.waiting = new Set(waiting);
  }

  /** The places of a device that is new to the rollout. */
  enter(labels: Record<string, string>): number[] {
    return Object.entries(labels).flatMap(([label, value]) => {
      const id = sliceId({ label, value });
      return this.placeOf.get(id) ?? this.consider(id, label) ?? [];
    });
  }

  get contents(): { places: string[]; waiting: string[] } {
    return { places: [...this.placeOf.keys()], waiting: [...this.waiting].slice(-MAX_WAITING) };
  }

  private consider(id: string, label: string): number | undefined {
    const [slices, values] = [this.placeOf.size, this.valuesOf.get(label) ?? 0];
    if (slices >= MAX_SLICES || values >= MAX_VALUES_OF_A_LABEL) return undefined;
    const isTrusted = slices < ON_TRUST.slices && values < ON_TRUST.valuesOfALabel;
    if (this.waiting.delete(id) || isTrusted) return this.admit(id, label);
    this.waiting.add(id);
    return undefined;
  }

  private admit(id: string, label: string): number {
    this.valuesOf.set(label, (this.valuesOf.get(label) ?? 0) + 1);
    return this.placeOf.set(id, this.placeOf.size).size - 1;
  }
}

export function sliceId({ label, value }: Slice): string {
  return `${label}=${value}`;
}

/** A version may hold "=", but no label does. */
export function sliceOf(id: string): Slice {
  const split = id.indexOf('=');
  return { label: id.slice(0, split), value: id.slice(split + 1) };
}
