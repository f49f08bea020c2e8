import { parseDuration } from '@pawl/rules';
import { InvalidArgumentError, type Command } from 'commander';

export const HARDWARE = ['--hardware <name>', 'the kind of device, such as nanopi-neo4'] as const;
export const SLOT = ['--slot <name>', 'the kind of image, such as rootfs'] as const;
export const VERSION = ['--version <version>', "the firmware's version"] as const;
export const BRANCH = ['--branch <name>', 'the branch, such as stable or testing'] as const;
export const DEVICE_ID = ['--device-id, --deviceid <id>', "the device's id"] as const;
export const ONLY = [
  '--only <selector>',
  'only devices whose labels match, such as "region=eu,rev in (b,c),!lab"',
] as const;

export const USER = ['--user <name>', 'a person or a program, such as ada or ci'] as const;

export const ROLLOUT_ID = ['--rollout-id <id>', "the rollout's id", wholeNumber] as const;
export const AT = [
  '--at <time|position>',
  'a moment of the past, such as 2026-05-01T09:00Z, or a position in the log',
] as const;

export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

export function percent(text: string): number {
  return wholeNumber(text.replace(/%$/, ''));
}

export function withPaging(command: Command): Command {
  return command
    .option('--results <n>', 'show at most this many (default: all)', wholeNumber)
    .option('--skip, --offset <n>', 'leave out this many at the start', wholeNumber)
    .hook('preAction', () => void command.setOptionValue('skip', command.getOptionValue('offset')));
}

/** The value of a `create` command, which takes a name as an argument or as a flag. */
export function oneName(argument: string | undefined, flag: string | undefined, flagName: string): string {
  const name = argument ?? flag;
  if (name === undefined || (flag !== undefined && flag !== name)) throw new Error(`Give one name: ${flagName} NAME`);
  return name;
}

/** From 2% or 0.02; NaN from anything else. Dividing by 100 would turn 0.7% into 0.006999999999999999. */
export function fractionOf(text: string): number {
  return /^\d*\.?\d+%?$/.test(text) ? Number(text.replace('%', 'e-2')) : NaN;
}

export function duration(text: string): number {
  const milliseconds = parseDuration(text);
  if (milliseconds !== undefined) return milliseconds;
  throw new InvalidArgumentError('It must be a number with a unit (ms, s, m, h or d), such as 90s or 1h30m.');
}
