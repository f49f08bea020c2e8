import type { QueryInput, Routes } from '@pawl/api';
import { InvalidArgumentError, type Command } from 'commander';
import { warn } from '../terminal/output.ts';
import { duration, fractionOf } from './options.ts';
import { namesItsZone, startTime, timeZoneFault } from './start-time.ts';

export interface PlanFlags {
  steps?: string;
  soak?: number;
  silence?: number;
  maxFailureRate?: number;
  start?: string;
  hours?: string;
  timezone?: string;
}

export const PLAN_FLAGS: (keyof PlanFlags)[] = [
  'steps',
  'soak',
  'silence',
  'maxFailureRate',
  'start',
  'hours',
  'timezone',
];

export function withPlanOptions(command: Command): Command {
  return command
    .option('--steps <percents>', 'rising percents (default: 1,10,50,100)', (text) => text.replace(/%(?=,|$)/g, ''))
    .option('--soak <duration>', 'how long each step lasts at least (default: 1h)', duration)
    .option('--silence <duration>', 'a device in trial that is unheard for so long has failed (default: 1h)', duration)
    .option('--max-failure-rate <rate>', 'pause once the rate is shown to be above this (default: 2%)', rate)
    .option('--start <time>', 'take no step before this time, such as 2030-01-31T09:00Z')
    .option('--hours <hours>', 'take steps only in these, such as "Mon-Fri 09:00-17:00"')
    .option('--timezone <zone>', 'of --hours and --start, such as Europe/Berlin (default: UTC)', timeZone);
}

/** The parameters that the flags stand for. It warns of those that won't do what they seem to. */
export function planQuery(flags: PlanFlags): Omit<QueryInput<Routes['planRollout']>, 'rollout_id'> {
  const { steps, soak: soak_ms, silence: silence_ms, maxFailureRate: max_failure_rate, hours, timezone } = flags;
  const start_at = flags.start === undefined ? undefined : startTime(flags.start, timezone);
  if (start_at !== undefined && start_at < Date.now()) warn('--start has passed, so the plan does not wait for it.');
  warnOfZone(flags);
  return { steps, soak_ms, silence_ms, max_failure_rate, start_at, hours, timezone };
}

function warnOfZone({ timezone, hours, start }: PlanFlags): void {
  if (timezone === undefined) return;
  if (hours === undefined && (start === undefined || namesItsZone(start)))
    return warn('--timezone changes nothing here. It is for --hours, and for a --start that names no zone itself.');
  // These names have their sign the other way round from every other offset.
  const [, sign, amount] = /^Etc\/GMT([+-])([1-9]\d?)$/i.exec(timezone) ?? [];
  if (amount) warn(`${timezone} is ${amount} hours ${sign === '+' ? 'behind' : 'ahead of'} UTC, despite its sign.`);
}

function rate(text: string): number {
  const fraction = fractionOf(text);
  if (fraction < 1) return fraction;
  throw new InvalidArgumentError('It must be below 100%, as a percentage such as 2% or a fraction such as 0.02.');
}

function timeZone(text: string): string {
  const fault = timeZoneFault(text);
  if (fault) throw new InvalidArgumentError(`It ${fault}.`);
  return text;
}
