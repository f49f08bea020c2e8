import type { Installation, Version } from './installation.ts';
import { Load } from './load.ts';

/** What docs/guides/kubernetes.md promises of the default chart. */
const MOST_CONNECTIONS = 40;
const DEVICES = 40;

export interface Stage {
  pawl: Installation;
  current: Version;
  last: Version;
  /** Prints a line on how it went, with what `work` has to say. */
  step: (name: string, work: () => Promise<unknown>) => Promise<void>;
}

async function install({ pawl, current, step }: Stage): Promise<void> {
  const load = new Load(pawl.api);
  await step('Install the chart', () => pawl.deploy(current));
  await step('Update a simulated fleet', () => updateFleet(pawl, current));
  await load.prepare();
  await step('Delete a pod of each service', () => load.during(() => pawl.deleteOnePodOfEach()));
  await step('Replace every pod', () => load.during(() => pawl.deploy(current, 'defaults.podLabels.turn=second')));
  const peak = Math.max(...pawl.backends.connectionCounts());
  if (peak > MOST_CONNECTIONS) throw new Error(`Postgres had ${peak} connections, more than ${MOST_CONNECTIONS}.`);
}

async function upgrade({ pawl, current, last, step }: Stage): Promise<void> {
  const load = new Load(pawl.api);
  await step('Install the last release', () => pawl.deploy(last));
  await load.prepare();
  await step('Upgrade', () => load.during(() => pawl.deploy(current)));
  await pawl.requireImage(current);
  await step('Update a simulated fleet', () => updateFleet(pawl, last));
  await step('Roll back', () => load.during(() => pawl.rollBack()));
  await pawl.requireImage(last);
  await step('Update a simulated fleet', () => updateFleet(pawl, last));
}

/** Agents of that version poll, download from S3, reboot and report, while a plan expands their rollout. */
async function updateFleet(pawl: Installation, version: Version): Promise<string> {
  const output = await pawl.pawl(version, 'simulate', '--devices', String(DEVICES), '--json');
  return output.replaceAll(/\s+/g, ' ');
}

export const SCENARIOS: Record<string, (stage: Stage) => Promise<void>> = { install, upgrade };
