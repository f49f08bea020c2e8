import { once } from 'node:events';
import { describeError } from '@pawl/errors';
import type { FirmwareFaults } from '@pawl/simulator';
import type { Instance } from '../client/instance.ts';
import { explainCommand, outcomeOf } from '../simulating/outcome.ts';
import { Simulation } from '../simulating/simulation.ts';
import type { Standing } from '../simulating/standing.ts';

/** Slower than it need be, so that there is time to open a second terminal. */
const PACE = { pollEveryMs: 4000, soakMs: 15_000, silenceMs: 20_000 };
const FLEET = { pace: PACE, devices: 400, hardware: { prefix: 'demo' }, seed: 1, powerCutRate: 0.05, flakyRate: 0.05 };
const GOOD = { failRate: 0, brickRate: 0 };
const BAD = { failRate: 0.5, brickRate: 0 };

/**
 * A good rollout and then a bad one, to a fleet that goes on polling until `stopping` aborts. `pawl` is how the
 * reader runs the CLI. It never rejects, since the server is of use without it.
 */
export async function runDemo(instance: Instance, pawl: string, stopping: AbortSignal): Promise<void> {
  const tell = (news: string, ...commands: string[]): void =>
    console.log([`Demo: ${news}`, ...commands.map((command) => `  ${pawl} ${command}`), ''].join('\n'));
  const complain = (error: unknown): void => tell(`something went wrong. ${describeError(error)}`);

  let simulation: Simulation | undefined;
  try {
    simulation = await Simulation.open(instance, FLEET, stopping);
    await perform(simulation, tell);
    if (!stopping.aborted) await once(stopping, 'abort');
  } catch (error) {
    if (!stopping.aborted) complain(error);
  } finally {
    await simulation?.close().catch(complain);
  }
}

async function perform(simulation: Simulation, tell: (news: string, ...commands: string[]) => void): Promise<void> {
  const { hardware, fleet } = simulation;
  const quietly = (): void => undefined;
  const rollOut = async (faults: FirmwareFaults, news: string): Promise<Standing> => {
    const id = await simulation.plan(faults);
    tell(`rollout ${id} ${news} Watch it:`, `rollout status --rollout-id ${id} --watch`);
    return simulation.follow(id, quietly);
  };

  await simulation.startFleet(quietly);
  tell(`${FLEET.devices} virtual devices are polling as ${hardware}.`, `fleet versions --hardware ${hardware}`);

  const good = await rollOut(GOOD, 'brings them good firmware, step by step.');
  tell(`${good.funnel.updated} devices run ${good.funnel.version}. ${good.plan.detail}`);

  const bad = await rollOut(BAD, 'brings firmware that fails to boot on half of them.');
  const outcome = await outcomeOf(simulation.api, bad, fleet.census());
  tell(
    `${bad.plan.detail} The fleet goes on polling. Ask what happened:`,
    explainCommand(outcome),
    `rollout history --hardware ${hardware}`,
  );
}
