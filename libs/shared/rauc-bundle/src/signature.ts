// A bundle ends with a CMS structure (RFC 5652), and then that structure's length.
import { Constructed, fromBER, OctetString, type AsnType } from 'asn1js';
import { readWithin, uint, type ByteSource } from './bytes.ts';
import { damaged } from './errors.ts';

const LENGTH_BYTES = 8;
/** RAUC's own limit is 64 KiB, which a system may raise for a bundle that is encrypted for many devices. */
const MAX_SIGNATURE_BYTES = 16 * 1024 * 1024;

/** A sequence of any length, whose first member is the object identifier of signed (2) or enveloped (3) data. */
const CMS_START = /^30(?:80|81..|82.{4}|83.{6})06092a864886f70d01070([23])/;
const CMS_START_BYTES = 16;

export interface Signature {
  start: number;
  isEncrypted: boolean;
  /** What is signed, unless that is the bytes before the signature, as in a plain bundle. */
  content?: Uint8Array;
}

/** Undefined if the file doesn't end as a bundle does. Only a device's keyring can tell whether the signature holds. */
export async function readSignature(file: ByteSource): Promise<Signature | undefined> {
  const end = file.size - LENGTH_BYTES;
  if (end <= 0) return undefined;
  const length = uint((await readWithin(file, end, LENGTH_BYTES)).toReversed(), 0, LENGTH_BYTES);
  if (length > Math.min(end, MAX_SIGNATURE_BYTES)) return undefined;

  const start = end - length;
  const kind = await cmsAt(file, start);
  if (kind === undefined) return undefined;
  if (kind === 'enveloped') return { start, isEncrypted: true };
  return { start, isEncrypted: false, content: signedContent(await readWithin(file, start, length)) };
}

export async function cmsAt(file: ByteSource, start: number): Promise<'signed' | 'enveloped' | undefined> {
  if (start + CMS_START_BYTES > file.size) return undefined;
  const bytes = await readWithin(file, start, CMS_START_BYTES);
  const type = CMS_START.exec(Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(''))?.[1];
  if (type === undefined) return undefined;
  return type === '2' ? 'signed' : 'enveloped';
}

function signedContent(cms: Uint8Array): Uint8Array | undefined {
  const signedData = member(member(parse(cms), 1), 0);
  const encapsulated = member(signedData, 2);
  if (!member(encapsulated, 0)) throw damaged('its signature is not valid CMS');
  const content = member(member(encapsulated, 1), 0);
  return content instanceof OctetString ? new Uint8Array(content.getValue()) : undefined;
}

function parse(bytes: Uint8Array): AsnType | undefined {
  try {
    const { offset, result } = fromBER(new Uint8Array(bytes), { parseEmbedded: false });
    return offset === -1 ? undefined : result;
  } catch {
    // It reports most faults by the offset, but throws for some strings and dates.
    return undefined;
  }
}

function member(parent: AsnType | undefined, index: number): AsnType | undefined {
  return parent instanceof Constructed ? parent.valueBlock.value[index] : undefined;
}
