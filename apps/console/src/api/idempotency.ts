import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import { isFinal, type Reply } from './exchange.ts';

/** The keys of the commands that may or may not have taken effect. */
const inDoubt = new Map<string, string>();

/** Gives a command its Idempotency-Key. Until it is answered for good, the same `request` goes with the same key. */
export async function withKey(request: unknown[], send: (key: string) => Promise<Reply>): Promise<Reply> {
  const name = JSON.stringify(request);
  const key = inDoubt.get(name) ?? bytesToHex(randomBytes(16));
  inDoubt.set(name, key);
  const reply = await send(key);
  if (isFinal(reply.status)) inDoubt.delete(name);
  return reply;
}

/** A pause from a new dialog is a new command. With an old key it would get the old answer, and pause nothing. */
export function forgetKeys(): void {
  inDoubt.clear();
}
