import { routes } from '@pawl/api';
import { nameFault } from '@pawl/protocol';
import { parseDuration } from '@pawl/rules';
import type { FirmwareFaults } from '@pawl/simulator';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { LATE_FAULTS } from '../simulating/faults.ts';
import { parseSpread } from '../simulating/labels.ts';
import type { Run } from '../simulating/simulate.ts';
import { fractionOf, wholeNumber } from './options.ts';
import { collect } from './slips.ts';

const MAX_DEVICES = 20_000;
const MAX_TIME_LIMIT_MS = 86_400_000;
const ROLLOUT_FLAGS = [
  'failRate',
  'brickRate',
  'unhealthyRate',
  'lateRate',
  'lateFault',
  'faultOnly',
  'only',
  'steps',
  'timeLimit',
];

type Flags = Omit<Run, 'hardware' | 'labels' | 'timeLimitMs'> & {
  hardware?: string;
  labels?: string[];
  timeLimit: number;
  rollout: boolean;
};

export function addSimulateCommand(program: Command): void {
  program
    .command('simulate')
    .description('roll firmware out to virtual devices, and see what its plan makes of their faults')
    .option('--devices <n>', `how many, up to ${MAX_DEVICES}`, fleetSize, 1000)
    .option(
      '--labels <spread>',
      'a key and the weights of its values, as rev=a:50,b:40,c:10; once for each key',
      collect,
    )
    .option('--only <selector>', 'roll out only to devices whose labels match', selector)
    .option('--fail-rate <rate>', 'the share on which it fails to boot, as 0.3 or 30%', rate, 0)
    .option('--brick-rate <rate>', 'the share that never comes back from the reboot', rate, 0)
    .option('--unhealthy-rate <rate>', 'the share on which it boots, but fails the health check of its trial', rate)
    .option('--late-rate <rate>', 'the share that accepts it, and shows a fault within the hour', rate)
    .addOption(
      new Option('--late-fault <kind>', 'which fault that is (default: silent)').choices(Object.keys(LATE_FAULTS)),
    )
    .option('--fault-only <selector>', "confine the firmware's faults to devices whose labels match", selector)
    .option('--power-cut-rate <rate>', 'the share that loses power during the update', rate, 0)
    .option('--flaky-rate <rate>', 'the share whose link spoils one request in four', rate, 0)
    .option('--seed <n>', 'the same seed gives the same devices the same labels and faults', wholeNumber, 1)
    .option('--hardware <name>', "a new name, or an earlier simulation's (default: sim-1, sim-2, …)", hardwareName)
    .option('--steps <percents>', "the plan's steps (default: 1,10,50,100, less those under 30 devices)", steps)
    .addOption(
      new Option('--time-limit <time>', 'give up after this long').argParser(timeLimit).default(900_000, '15m'),
    )
    .addOption(
      new Option('--no-rollout', 'only run the devices, until Ctrl-C, and leave rollouts to you').conflicts(
        ROLLOUT_FLAGS,
      ),
    )
    .action(async ({ hardware, labels = [], timeLimit: timeLimitMs, rollout, ...flags }: Flags) => {
      requireSense(flags);
      const { simulate, runDevices } = await import('../simulating/simulate.ts');
      const run = { ...flags, hardware: hardware ?? { prefix: 'sim' }, labels: parseSpread(labels), timeLimitMs };
      const code = await (rollout ? simulate(run) : runDevices(run));
      // A request that was given up on must not keep the command alive.
      process.stdout.write('', () => process.exit(code));
    });
}

function requireSense(faults: FirmwareFaults): void {
  const { failRate, brickRate, unhealthyRate = 0, lateRate, lateFault, faultOnly } = faults;
  const early = failRate + brickRate + unhealthyRate;
  // The margin is for sums such as 0.7 + 0.3, which need not come out exact.
  if (early > 1 + Number.EPSILON) {
    throw new Error('--fail-rate, --brick-rate and --unhealthy-rate add up to over 100%, and no device can do two.');
  }
  if (lateFault && lateRate === undefined) throw new Error('--late-fault needs --late-rate, such as 20%.');
  if (faultOnly && !early && !lateRate) throw new Error('--fault-only needs a fault, such as --fail-rate 100%.');
}

function fleetSize(text: string): number {
  const devices = wholeNumber(text);
  if (devices >= 1 && devices <= MAX_DEVICES) return devices;
  throw new InvalidArgumentError(`It must be from 1 to ${MAX_DEVICES}.`);
}

function rate(text: string): number {
  const fraction = fractionOf(text);
  if (fraction <= 1) return fraction;
  throw new InvalidArgumentError('It must be a fraction from 0 to 1, such as 0.3, or a percentage, such as 30%.');
}

function hardwareName(text: string): string {
  const fault = nameFault(text);
  if (fault) throw new InvalidArgumentError(`It ${fault}.`);
  return text;
}

/** The server would say the same, but only once the fleet is up. */
function steps(text: string): string {
  const { error } = routes.planRollout.query.shape.steps.safeParse(text);
  if (error) throw new InvalidArgumentError(`It ${String(error.issues[0]?.message)}.`);
  return text;
}

function selector(text: string): string {
  const { error } = routes.createRollout.query.shape.only.safeParse(text);
  if (error) throw new InvalidArgumentError(`It ${String(error.issues[0]?.message)}.`);
  return text.trim();
}

function timeLimit(text: string): number {
  const milliseconds = parseDuration(text);
  if (milliseconds && milliseconds <= MAX_TIME_LIMIT_MS) return milliseconds;
  throw new InvalidArgumentError('It must be a time with a unit, above 0 and up to a day, such as 90s or 10m.');
}
