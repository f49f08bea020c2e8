import { randomBytes } from 'node:crypto';

// Every attempt writes under a key of its own, and an event then names the one that counts.
// So a failed or rival attempt can never damage bytes that were acknowledged. Parts that are written in place share
// their image's key, and have rules of their own.

export function newPartKey(uploadId: string, part: number): string {
  return `parts/${uploadId}.${part}.${nonce()}`;
}

export function newImageKey(uploadId: string): string {
  return `images/${uploadId}.${nonce()}`;
}

export function uploadIdOf(key: string): string {
  return key.replace(/^\w+\/|\..*$/g, '');
}

function nonce(): string {
  return randomBytes(8).toString('hex');
}
