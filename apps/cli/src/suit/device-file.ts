import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { classId, LIMITS, vendorFault, vendorId, type DeviceDescription, type MemoryImage } from '@pawl/suit';
import { parse, TomlError } from 'smol-toml';
import * as z from 'zod';
import { parseTextFile } from '../terminal/text-file.ts';
import { ImageFile } from '../uploading/image-file.ts';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

const text = z.string({ error: ({ input }) => (input === undefined ? 'is missing' : 'must be text, in quotes') });
const count = z.int({ error: 'must be a whole number' }).nonnegative({ error: 'must be 0 or more' });
const sha256 = text.regex(/^[0-9a-f]{64}$/i, { error: 'must be 64 hex digits' }).toLowerCase();
const image = z.union([text, z.strictObject({ size: count, sha256 })], {
  error: 'must be a file, or { size = N, sha256 = "HEX" }',
});

const schema = z.strictObject({
  vendor: text.toLowerCase().refine((value) => UUID.test(value) || !vendorFault(value), {
    error: 'must be a DNS name or a UUID',
  }),
  hardware: text,
  device_id: text.regex(UUID, { error: 'must be a UUID' }).toLowerCase().optional(),
  sequence: count.default(0),
  components: z.record(text, z.strictObject({ slot: count.optional(), image: image.optional() }), {
    error: 'must be tables, such as [components.rootfs]',
  }),
  downloads: z.record(text, image).default({}),
});

/** Reads the TOML that describes a device. Paths in it are relative to the file. */
export async function readDevice(path: string): Promise<DeviceDescription> {
  const file = await parseTextFile(path, parseDevice);
  const load = (given: z.infer<typeof image>): Promise<MemoryImage> =>
    typeof given === 'string' ? readImage(resolve(dirname(path), given)) : Promise.resolve(given);

  const vendor = UUID.test(file.vendor) ? file.vendor : vendorId(file.vendor);
  const device: DeviceDescription = {
    vendorIds: [vendor],
    classIds: [UUID.test(file.hardware) ? file.hardware.toLowerCase() : classId(vendor, file.hardware)],
    deviceIds: file.device_id ? [file.device_id] : [],
    sequenceNumber: file.sequence,
    components: new Map(),
    downloads: new Map(),
  };
  for (const [id, { slot, image: held }] of Object.entries(file.components))
    device.components.set(id, { slot, image: held === undefined ? undefined : await load(held) });
  for (const [uri, download] of Object.entries(file.downloads)) device.downloads.set(uri, await load(download));
  return device;
}

export async function measureImage(path: string): Promise<{ size: number; sha256: string }> {
  const file = await ImageFile.open(path);
  try {
    const sha256 = await file.sha256();
    await file.requireUnchanged();
    return { size: file.size, sha256 };
  } finally {
    await file.close();
  }
}

/** Only what is small enough to be in a manifest can be compared byte by byte, so no more is held in memory. */
async function readImage(path: string): Promise<MemoryImage> {
  const measured = await measureImage(path);
  return measured.size <= LIMITS.envelopeBytes ? readFile(path) : measured;
}

function parseDevice(toml: string): z.infer<typeof schema> {
  let value: unknown;
  try {
    value = parse(toml);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // eslint-disable-next-line preserve-caught-error -- its message is a drawing, which one line can't show
    throw new Error(`Line ${error.line}: ${error.message.replace(/\n.*/s, '')}. Text values and URIs need quotes.`);
  }
  const { data, error } = schema.safeParse(value, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? `has the unknown key ${issue.keys.join(', ')}` : undefined),
  });
  if (data) return data;
  throw new Error(error.issues.map(({ path, message }) => `${path.join('.') || 'It'} ${message}.`).join(' '));
}
