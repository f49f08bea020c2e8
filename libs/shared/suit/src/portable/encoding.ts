import { sha1 } from '@noble/hashes/legacy.js';
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { encode, rfc8949EncodeOptions } from 'cborg';

export const SHA256_LABEL = -16;
const DNS_NAMESPACE = '6ba7b810-9dad-11d1-80b4-00c04fd430c8';

export function encodeCbor(value: unknown): Uint8Array {
  return encode(value, rfc8949EncodeOptions);
}

export function writeSha256(hex: string): unknown[] {
  return [SHA256_LABEL, hexToBytes(hex)];
}

export function vendorId(domain: string): string {
  return uuid5(DNS_NAMESPACE, domain.toLowerCase());
}

export function classId(vendorUuid: string, model: string): string {
  return uuid5(vendorUuid, model);
}

export function writeUuid(uuid: string): Uint8Array {
  return hexToBytes(uuid.replaceAll('-', ''));
}

export function formatUuid(bytes: Uint8Array): string {
  return bytesToHex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function uuid5(namespace: string, name: string): string {
  const bytes = sha1(concatBytes(writeUuid(namespace), utf8ToBytes(name))).subarray(0, 16);
  bytes[6] = (Number(bytes[6]) & 0x0f) | 0x50;
  bytes[8] = (Number(bytes[8]) & 0x3f) | 0x80;
  return formatUuid(bytes);
}
