import * as z from 'zod';

export const MAX_DEVICE_ID_BYTES = 256;

const NAME = /^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$/;
const VERSION = /^[!-.0-~]{1,128}$/;
const CONTROL_OR_BROKEN = /[\p{Cc}\p{Cs}]/u;

/** Says what is wrong with a value, as the end of a sentence about it, or nothing if it is fine. */
export type FaultFinder = (value: string) => string | undefined;

export const nameFault: FaultFinder = (value) =>
  NAME.test(value) ? undefined : 'must be 1 to 64 letters, digits, ".", "_" or "-", starting with a letter or digit';

export const versionFault: FaultFinder = (value) => {
  if (VERSION.test(value)) return undefined;
  if (value.includes(' ')) return 'must not contain a space (in a URL, a raw "+" arrives as one: write it as %2B)';
  return 'must be 1 to 128 printable ASCII characters, without space or "/"';
};

export const deviceIdFault: FaultFinder = (value) => {
  if (value === '') return 'must not be empty';
  if (Buffer.byteLength(value) > MAX_DEVICE_ID_BYTES) return `must be at most ${MAX_DEVICE_ID_BYTES} bytes of UTF-8`;
  return CONTROL_OR_BROKEN.test(value) ? 'must be valid Unicode without control characters' : undefined;
};

function text(findFault: FaultFinder): z.ZodString {
  return z.string().superRefine((value, context) => {
    const message = findFault(value);
    if (message) context.addIssue({ code: 'custom', message });
  });
}

/** A hardware, slot or branch. */
export const name = text(nameFault).meta({ pattern: NAME.source });
export const version = text(versionFault).meta({ pattern: VERSION.source });
export const deviceId = text(deviceIdFault).meta({
  description: `Case-sensitive UTF-8 of up to ${MAX_DEVICE_ID_BYTES} bytes, without control characters`,
});
