import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { routes } from '@pawl/api';
import type { FirmwareFaults } from '@pawl/simulator';
import { describeError } from '@pawl/text';
import type { Instance } from '../client/instance.ts';
import { parseSpread } from '../simulating/labels.ts';
import { explainCommand, outcomeOf } from '../simulating/outcome.ts';
import { Simulation } from '../simulating/simulation.ts';
import type { Standing } from '../simulating/standing.ts';

/** Slower than it need be, so that there is time to open the console. */
const PACE = { pollEveryMs: 4000, soakMs: 10_000, silenceMs: 20_000 };
const READING_MS = 8000;
const FLEET = {
  pace: PACE,
  devices: 400,
  hardware: { prefix: 'demo' },
  seed: 1,
  powerCutRate: 0.05,
  flakyRate: 0.05,
  labels: parseSpread(['rev=a:50,b:40,c:10', 'region=eu:40,us:40,asia:20']),
};
const GOOD = { failRate: 0, brickRate: 0 };
const BAD_REVISION = 'c';
const BAD = { ...GOOD, unhealthyRate: 1, faultOnly: `rev=${BAD_REVISION}` };

/** Ways to look at it: a view of the console, by its path, and commands of the CLI. */
type Tell = (news: string, view?: string, ...commands: string[]) => void;

/**
 * A good rollout, then one that is bad for one board revision, to a fleet that goes on polling until `stopping` aborts.
 * `pawl` is how the reader runs the CLI, and `consoleUrl` where they find the console. It never rejects, since the
 * server is of use without it.
 */
export async function runDemo(
  instance: Instance,
  { pawl, consoleUrl }: { pawl: string; consoleUrl: string },
  stopping: AbortSignal,
): Promise<void> {
  const tell: Tell = (news, view, ...commands) => {
    const ways = [...(view ? [consoleUrl + view] : []), ...commands.map((command) => `${pawl} ${command}`)];
    console.log([`Demo: ${news}`, ...ways.map((way) => `  ${way}`), ''].join('\n'));
  };
  const complain = (error: unknown): void => tell(`something went wrong. ${describeError(error)}`);

  let simulation: Simulation | undefined;
  try {
    simulation = await Simulation.open(instance, FLEET, stopping);
    await perform(instance, simulation, tell);
    if (!stopping.aborted) await once(stopping, 'abort');
  } catch (error) {
    if (!stopping.aborted) complain(error);
  } finally {
    await simulation?.close().catch(complain);
  }
}

async function perform(instance: Instance, simulation: Simulation, tell: Tell): Promise<void> {
  const { api, hardware, fleet } = simulation;
  const quietly = (): void => undefined;
  const rollOut = async (faults: FirmwareFaults, news: string): Promise<Standing> => {
    const id = await simulation.plan(faults);
    tell(`rollout ${id} ${news} Watch it:`, `/rollouts/${id}`, `rollout status --rollout-id ${id} --watch`);
    return simulation.follow(id, quietly);
  };

  await simulation.startFleet(quietly);
  tell(`${FLEET.devices} virtual devices are polling as ${hardware}. Open the Console link above to watch them.`);

  const good = await rollOut(GOOD, 'brings them good firmware, step by step.');
  tell(`${good.funnel.updated} devices run ${good.funnel.version}. ${good.plan.detail}`);

  let bad = await rollOut(BAD, 'brings firmware that fails its health check on one board revision.');
  const { rollout_id: id } = bad.funnel;
  const explain = explainCommand(await outcomeOf(api, bad, fleet.census()));
  while (bad.plan.state === 'stopped') {
    tell(`${bad.plan.detail}\nSee what happened:`, `/rollouts/${id}?stage=failed`, explain);
    await sleep(READING_MS, undefined, { signal: api.signal });
    // The first few failures may stop it before they point to a slice. The guard then stops it again at the next few.
    const commands = bad.plan.evidence?.commands ?? [`pawl rollout resume --rollout-id ${id}`];
    const typed = commands.map((command) => command.replace(/^pawl /, ''));
    tell('running these for you:', undefined, ...typed);
    for (const command of typed) await runCommand(instance, command, api.signal);
    // A device that the halt caught halfway never finishes.
    bad = await simulation.follow(id, quietly, `rev!=${BAD_REVISION}`);
  }

  const { version, updated, failed } = await api.insist(routes.rolloutFunnel, { rollout_id: id });
  const spared = fleet.census().filter((device) => device.version === good.funnel.version).length - failed;
  tell(
    `${updated} devices run ${version}. ${failed} fell back, and the halt spared ${spared}. The fleet goes on polling:`,
    `/rollouts/${id}`,
    `rollout status --rollout-id ${id} --only ${BAD.faultOnly}`,
    `rollout halts --hardware ${hardware}`,
  );
}

/** Runs this same program, as a reader would. The demo's labels need no quotes, so a space always ends a word. */
async function runCommand(instance: Instance, command: string, signal: AbortSignal): Promise<void> {
  const env = { ...process.env, PAWL_URL: instance.storageUrl, PAWL_TOKEN: await instance.ticket() };
  await promisify(execFile)(process.execPath, [String(process.argv[1]), ...command.split(' ')], { env, signal });
}
