import type { Config } from '../config.ts';
import type { RaucSlot, RaucStatus } from './status.ts';

/** RAUC's slots behind one of Pawl's: usually one class, or several that always come in one bundle. */
export interface SlotLayout {
  running: RaucSlot[];
  /** Undefined for a slot with no fallback. */
  spare: RaucSlot[] | undefined;
}

export interface Layout {
  booted: RaucSlot;
  spare: RaucSlot;
  slots: Map<string, SlotLayout>;
}

/** Matches the config's slots to RAUC's, and refuses a board on which an update could leave a mix. */
export function layoutOf({ slots: all }: RaucStatus, configured: Config['slots']): Layout {
  const booted = all.find(({ state }) => state === 'booted');
  const others = all.filter((slot) => slot !== booted && slot.bootname && slot.class === booted?.class);
  const [spare] = others;
  if (!booted?.bootname || !spare || others.length > 1) {
    throw new Error(
      `The system must run from one of two bootable slots of one class, and RAUC says it runs from ${booted?.name ?? 'none'}.`,
    );
  }
  const groupOf = (head: RaucSlot): RaucSlot[] => all.filter((slot) => slot === head || slot.parent === head.name);

  const slots = new Map<string, SlotLayout>();
  for (const [name, { classes = [name], no_fallback }] of Object.entries(configured)) {
    const pick = (from: RaucSlot[], demand: string): RaucSlot[] =>
      classes.map((wanted) => {
        const [only, ...more] = from.filter((slot) => slot.class === wanted);
        if (only && more.length === 0) return only;
        throw new Error(`slots.${name} needs RAUC to have exactly one slot of class ${wanted} ${demand}.`);
      });
    const inGroup = (head: RaucSlot): RaucSlot[] =>
      pick(groupOf(head), `in the group of ${head.name}. For a slot with no second copy, set no_fallback = true`);
    slots.set(
      name,
      no_fallback
        ? { running: pick(all, 'in all'), spare: undefined }
        : { running: inGroup(booted), spare: inGroup(spare) },
    );
  }

  const covered = [...slots.values()].flatMap((slot) => slot.spare ?? []);
  const stray = groupOf(spare).find((slot) => covered.filter((other) => other === slot).length !== 1);
  if (stray) {
    throw new Error(
      `RAUC's ${stray.name} boots together with ${spare.name}, so the config needs its class once: add [slots.${stray.class}].`,
    );
  }
  return { booted, spare, slots };
}
