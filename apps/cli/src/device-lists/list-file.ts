import { WrongEncoding } from '@pawl/text';
import { readTextFile } from '../terminal/text-file.ts';

export const ENCODING = [
  '--encoding <name>',
  'for a file that is neither UTF-8 nor UTF-16, such as windows-1252',
] as const;

/** Reads the file of a command that has the flag above. */
export function readListFile(path: string, encoding: string | undefined): Promise<string> {
  return readTextFile(path, encoding).catch((error: unknown) => {
    if (error instanceof WrongEncoding) error.message += ' Or name its encoding, such as --encoding windows-1252.';
    throw error;
  });
}
