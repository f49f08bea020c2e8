import { readFile, stat } from 'node:fs/promises';
import { decodeText } from '@pawl/text-encoding';

const MAX_BYTES = 2 ** 20;

/** Reads one of the owner's small files, and names it in any error. */
export async function readOwnersFile<Value>(path: string, parse: (text: string) => Value): Promise<Value> {
  try {
    if ((await stat(path)).size > MAX_BYTES) throw new Error('It is larger than 1 MiB.');
    return parse(decodeText(await readFile(path)));
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`, { cause: error });
  }
}

/** Device-tree properties, such as a serial number, end in NUL. */
export function oneValue(text: string): string {
  return text.replace(/\0+$/, '').trim();
}
