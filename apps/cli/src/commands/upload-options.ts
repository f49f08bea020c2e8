import { parseEpochFile } from '@pawl/protocol';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseTextFile } from '../terminal/text-file.ts';
import { wholeNumber } from './options.ts';

const MAX_PARALLEL = 8;

export interface UploadFlags {
  epoch: number;
  epochFile?: string;
  signKey?: string;
  vendor?: string;
  parallel: number;
}

export function withUploadOptions(command: Command): Command {
  return command
    .option('--epoch <n>', 'devices never go back to a lower epoch', wholeNumber, 0)
    .addOption(new Option('--epoch-file <file>', 'take the epoch from this epoch.json').conflicts('epoch'))
    .option('--sign-key <file>', 'attach a manifest signed with this private key, which stays on this machine')
    .option('--vendor <domain>', "the manifest's vendor, such as example.com (default: the hardware's)")
    .option('--parallel <n>', `parts to send at once, up to ${MAX_PARALLEL}`, parallelism, 4);
}

export async function epochOf({ epoch, epochFile }: UploadFlags): Promise<number> {
  return epochFile === undefined ? epoch : parseTextFile(epochFile, parseEpochFile);
}

function parallelism(text: string): number {
  const count = wholeNumber(text);
  if (count >= 1 && count <= MAX_PARALLEL) return count;
  throw new InvalidArgumentError(`It must be from 1 to ${MAX_PARALLEL}.`);
}
