import { routes, type Query, type Reply, type Routes } from '@pawl/api';
import { describeDuration, describeRate, isTimeZone } from '@pawl/rules';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { DateTime } from 'luxon';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, print, report, say, type Columns } from '../terminal/output.ts';
import { duration, fractionOf, BRANCH, HARDWARE, SLOT, ROLLOUT_ID } from './options.ts';

interface PlanFlags {
  rolloutId: number;
  steps?: string;
  soak?: number;
  silence?: number;
  maxFailureRate?: number;
  start?: string;
  hours?: string;
  timezone?: string;
  cancel?: boolean;
}

const SETTINGS = ['steps', 'soak', 'silence', 'maxFailureRate', 'start', 'hours', 'timezone'];

const HALT_COLUMNS: Columns<Reply<Routes['listHalts']>[number]> = {
  HARDWARE: (row) => row.hardware,
  SLOT: (row) => row.slot ?? '(all)',
  BRANCH: (row) => row.branch ?? '(all)',
  SINCE: (row) => isoTime(row.created_at),
  BY: (row) => row.created_by,
  REASON: (row) => row.reason ?? '',
};

export function addPlanCommands(rolloutGroup: Command): void {
  rolloutGroup
    .command('plan')
    .description('let Pawl expand a rollout step by step, and pause it if too many devices fail')
    .requiredOption(...ROLLOUT_ID)
    .option('--steps <percents>', 'rising percents (default: 1,10,50,100)', (text) => text.replace(/%(?=,|$)/g, ''))
    .option('--soak <duration>', 'how long each step lasts at least (default: 1h)', duration)
    .option('--silence <duration>', 'a device in trial that is unheard for so long has failed (default: 1h)', duration)
    .option('--max-failure-rate <rate>', 'pause once the rate is shown to be above this (default: 2%)', rate)
    .option('--start <time>', 'take no step before this time, such as 2030-01-31T09:00Z')
    .option('--hours <hours>', 'take steps only in these, such as "Mon-Fri 09:00-17:00"')
    .option('--timezone <zone>', 'of --hours and --start, such as Europe/Berlin (default: UTC)', timeZone)
    .addOption(new Option('--cancel', 'end the plan and its guard, and leave the rollout as it is').conflicts(SETTINGS))
    .action(plan);

  rolloutGroup
    .command('halt')
    .description("hold every device of a hardware, slot or branch, whatever its rollouts' states")
    .requiredOption(...HARDWARE)
    .option(...SLOT)
    .option(...BRANCH)
    .option('--reason <text>', 'why, for whoever finds the halt')
    .action(halt);

  rolloutGroup
    .command('release')
    .description('release every halt within a hardware, slot or branch, and show those that remain')
    .requiredOption(...HARDWARE)
    .option(...SLOT)
    .option(...BRANCH)
    .action(release);

  rolloutGroup
    .command('halts')
    .description('show the halts in force')
    .option(...HARDWARE)
    .action(async (flags: { hardware?: string }) => {
      print(await new StorageClient().call(routes.listHalts, flags), HALT_COLUMNS);
    });
}

async function plan({ rolloutId: rollout_id, cancel, ...flags }: PlanFlags): Promise<void> {
  const status = cancel
    ? await new StorageClient().call(routes.cancelPlan, { rollout_id })
    : await new StorageClient().call(routes.planRollout, {
        ...flags,
        rollout_id,
        soak_ms: flags.soak,
        silence_ms: flags.silence,
        max_failure_rate: flags.maxFailureRate,
        start_at: flags.start === undefined ? undefined : startTime(flags.start, flags.timezone),
      });
  if (cancel || !status.settings) return report(status, status.detail);

  const { steps, soak_ms, max_failure_rate } = status.settings;
  const terms = `a soak of ${describeDuration(soak_ms)} and a failure limit of ${describeRate(max_failure_rate)}`;
  report(status, `Rollout ${rollout_id} goes to ${steps.join('%, ')}%, with ${terms}. ${status.detail}`);
}

async function halt(flags: Query<Routes['declareHalt']>): Promise<void> {
  const client = new StorageClient();
  print(await client.call(routes.declareHalt, flags), HALT_COLUMNS);
  // Any name can be a slot, so the server can't refuse a misspelt one.
  if (flags.slot && (await client.call(routes.rolloutHistory, { ...flags, results: 1 })).length === 0) {
    say(`This halt covers no rollout yet. Check that the slot is spelt "${flags.slot}".`);
  }
}

async function release(flags: Query<Routes['releaseHalts']>): Promise<void> {
  const remaining = await new StorageClient().call(routes.releaseHalts, flags);
  if (remaining.length === 0) return report(remaining, `No halt is in force on ${flags.hardware}.`);
  print(remaining, HALT_COLUMNS);
  for (const { warning } of remaining) if (warning) say(warning);
}

function rate(text: string): number {
  const fraction = fractionOf(text);
  if (fraction < 1) return fraction;
  throw new InvalidArgumentError('It must be below 100%, as a percentage such as 2% or a fraction such as 0.02.');
}

function timeZone(text: string): string {
  if (isTimeZone(text)) return text;
  throw new InvalidArgumentError('It must be an IANA time zone, such as Europe/Berlin.');
}

/** A time with no zone is refused: a guess could start the rollout hours before anyone is there. */
function startTime(text: string, zone: string | undefined): number {
  const time = DateTime.fromISO(text.replace(' ', 'T'), { zone: zone ?? 'system', setZone: true });
  if (!/^\d{4}-\d\d-\d\d/.test(text) || !time.isValid) {
    throw new Error('--start must be an ISO 8601 date and time, such as 2030-01-31T09:00Z.');
  }
  if (time.zone.type === 'system') throw new Error('--start names no time zone. End it with Z, or give --timezone.');
  return time.toMillis();
}
