import type { PawlEvent } from '@pawl/events';
import { touches, withHaltEvent, type HaltScope } from '../halts/halts.ts';
import { matches, type Selector, type Statement } from '../selectors/selector.ts';
import { selectorOf } from '../selectors/syntax.ts';

type Placed = PawlEvent & { position: number };

interface Halt {
  position: number;
  data: HaltScope;
  selector: Selector | undefined;
}

/** One hardware's halts, arranged so that a poll costs the same however many single devices are halted. */
export class HaltIndex {
  private declared: (Placed & PawlEvent<'halt.declared'>)[] = [];
  private byDevice = new Map<string | undefined, Halt[]>();

  apply(event: Placed): void {
    this.declared = withHaltEvent(this.declared, event);
    const halts = this.declared.map(({ position, data }) => ({ position, data, selector: selectorOf(data.only) }));
    this.byDevice = Map.groupBy(halts, ({ data }) => data.deviceid);
  }

  /** A halt that holds a device in a slot of a branch. */
  holding(
    place: { slot: string; branch: string },
    deviceid: string,
    stated: Statement,
    installed?: string,
  ): Halt | undefined {
    if (this.declared.length === 0) return undefined;
    const holds = ({ data, selector }: Halt): boolean => touches(data, place) && matches(selector, stated, installed);
    return this.byDevice.get(undefined)?.find(holds) ?? this.byDevice.get(deviceid)?.find(holds);
  }

  /** Whether a halt holds this device, though not its whole branch. */
  singlesOut(
    place: { slot: string; branch: string },
    deviceid: string,
    stated: Statement,
    installed?: string,
  ): boolean {
    const narrowed = (this.byDevice.get(undefined) ?? []).filter(({ selector }) => selector);
    return [...narrowed, ...(this.byDevice.get(deviceid) ?? [])].some(
      ({ data, selector }) => touches(data, place) && matches(selector, stated, installed),
    );
  }
}
