import * as z from 'zod';

const slot = z.object({
  class: z.string(),
  device: z.string(),
  type: z.string(),
  bootname: z.string().nullish(),
  parent: z.string().nullish(),
  state: z.string(),
  // "bad" tells nothing: it is said of a slot on its last attempt, one being written and one that failed alike.
  boot_status: z.string().nullish(),
  slot_status: z
    .object({
      bundle: z.object({ version: z.string().nullish() }).optional(),
      checksum: z.unknown().optional(),
      installed: z.unknown().optional(),
      status: z.string().optional(),
    })
    .nullish(),
});

const status = z.object({
  compatible: z.string(),
  boot_primary: z.string().nullish(),
  // Each entry is an object with the slot's name as its one key.
  slots: z.array(z.record(z.string(), slot)),
});

export type RaucSlot = z.infer<typeof slot> & { name: string };

export interface RaucStatus {
  compatible: string;
  primary: string | undefined;
  slots: RaucSlot[];
}

/** Reads `rauc status --detailed --output-format=json`. */
export function parseStatus(json: string): RaucStatus {
  const { compatible, boot_primary, slots } = parseOutput(status, json);
  return {
    compatible,
    primary: boot_primary ?? undefined,
    slots: slots.flatMap((entry) => Object.entries(entry).map(([name, details]) => ({ name, ...details }))),
  };
}

/** After a failed install, a slot still shows the version that it had before. */
export function installedVersion({ slot_status }: RaucSlot): string | undefined {
  return slot_status?.status === 'ok' ? (slot_status.bundle?.version ?? undefined) : undefined;
}

export function stampOf({ slot_status }: RaucSlot): unknown {
  return [slot_status?.status, slot_status?.installed, slot_status?.checksum];
}

export function parseOutput<Value>(schema: z.ZodType<Value>, json: string): Value {
  try {
    return schema.parse(JSON.parse(json));
  } catch {
    throw new Error(`RAUC printed something unexpected: ${json.slice(0, 200)}`);
  }
}
