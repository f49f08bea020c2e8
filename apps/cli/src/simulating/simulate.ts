import { describeDuration } from '@pawl/rules';
import { FACTORY_FIRMWARE, SLOT, type FirmwareFaults } from '@pawl/simulator';
import { describeError } from '@pawl/text';
import { findInstance } from '../client/instance.ts';
import { StorageClient } from '../client/storage-client.ts';
import { stopRequest } from '../serving/stop-request.ts';
import { LiveLines } from '../terminal/live-lines.ts';
import { isForPeople, printJson, say, suggest } from '../terminal/output.ts';
import { Api } from './api.ts';
import { describeFaults } from './faults.ts';
import { pauseLeftoverExperiment } from './hardware.ts';
import { describeOutcome, explainCommand, outcomeOf } from './outcome.ts';
import { paceFor } from './pace.ts';
import { Simulation, type SimulationSettings } from './simulation.ts';
import { unitIds } from './units.ts';

const OUTCOME_LIMIT_MS = 30_000;
const EXIT_CODES = { finished: 0, 'time-limit': 1, interrupted: 130 };

type Ending = keyof typeof EXIT_CODES;

export type Run = SimulationSettings & FirmwareFaults & { timeLimitMs: number };

/** One rollout to one virtual fleet, from the first key to the outcome. Returns the exit code. */
export async function simulate(run: Run): Promise<number> {
  requireMatches(run);
  const instance = findInstance();
  const interruption = stopRequest();
  const signal = AbortSignal.any([interruption, AbortSignal.timeout(run.timeLimitMs)]);
  let simulation: Simulation | undefined;
  let ended: Ending = 'finished';
  try {
    simulation = await Simulation.open(instance, { ...run, pace: paceFor(run.devices, Boolean(run.lateRate)) }, signal);
    await rollOut(simulation, run);
  } catch (error) {
    if (!signal.aborted) throw error;
    ended = interruption.aborted ? 'interrupted' : 'time-limit';
    const limit = `The time limit of ${describeDuration(run.timeLimitMs)} is up. --time-limit sets another.`;
    say(interruption.aborted ? 'Interrupted.' : limit);
  } finally {
    await simulation?.close().catch((error: unknown) => say(describeError(error)));
  }

  if (simulation?.standing) {
    const api = new Api(new StorageClient(instance), AbortSignal.timeout(OUTCOME_LIMIT_MS));
    const outcome = await outcomeOf(api, simulation.standing, simulation.fleet.census());
    if (isForPeople()) console.log(describeOutcome(outcome).join('\n'));
    else printJson({ ended, seed: run.seed, ...outcome, next: `pawl ${explainCommand(outcome)}` });
    suggest(explainCommand(outcome));
  }
  return EXIT_CODES[ended];
}

/** A virtual fleet that takes whatever its user rolls out. Ctrl-C is how it is meant to end, so the exit code is 0. */
export async function runDevices(settings: SimulationSettings): Promise<number> {
  const interruption = stopRequest();
  const live = new LiveLines();
  let simulation: Simulation | undefined;
  try {
    simulation = await Simulation.open(findInstance(), settings, interruption);
    await simulation.startFleet(live.show);
    live.clear();
    say(
      `A fleet of ${settings.devices} is polling as ${simulation.hardware}, ` +
        `with ${SLOT} ${FACTORY_FIRMWARE.version}. Ctrl-C switches it off.`,
    );
    await simulation.keepRunning();
  } catch (error) {
    if (!interruption.aborted) throw error;
  } finally {
    live.clear();
    await simulation?.close();
  }
  return 0;
}

function requireMatches(run: Run): void {
  const { only, faultOnly } = run;
  if (unitIds(run, only).length === 0) throw new Error('--only matches no device. --labels gives them labels.');
  if (unitIds(run, [only, faultOnly].filter(Boolean).join()).length === 0) {
    throw new Error('--fault-only matches no device of the rollout. --labels gives them labels.');
  }
}

async function rollOut(simulation: Simulation, run: Run): Promise<void> {
  const { devices, seed, timeLimitMs } = run;
  const live = new LiveLines();
  try {
    say(
      `Simulating a fleet of ${devices} as ${simulation.hardware}, with seed ${seed}, for at most ${describeDuration(timeLimitMs)}.`,
    );
    await pauseLeftoverExperiment(simulation.api, simulation.hardware);
    await simulation.startFleet(live.show);
    const rolloutId = await simulation.plan(run);
    live.clear();
    say(`Rollout ${rolloutId}${run.only ? `, only for ${run.only},` : ''} ${describeFaults(run)}`);
    await simulation.follow(rolloutId, live.show);
  } finally {
    live.clear();
  }
}
