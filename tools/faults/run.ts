import { setTimeout as sleep } from 'node:timers/promises';
import { Sandbox } from '@pawl/test-servers';
import { describeError } from '@pawl/text';
import { Deployment, PROCESSES } from './deployment.ts';
import type { FaultKind } from './faults.ts';
import { now, type Fault, type History } from './history.ts';
import { Load } from './load.ts';
import { Luck } from './luck.ts';
import { survey } from './survey.ts';

/** Short, so that edges do go stale in a run, and the checker's bound on old answers is tight. */
const MAX_STALENESS_MS = 3000;
/** A bound on hangs, not a measure of speed. */
const GIVE_UP_MS = 180_000;

export interface Plan {
  seed: number;
  /** The seed gives their order, and how long each lasts. */
  faults: FaultKind[];
  longestOutageMs: number;
  /** Whether devices send reports. One whose delivery a fault cuts off comes again only after 30 s, which the run waits for. */
  withReports?: boolean;
  /** Ends the run early, with nothing left running or frozen. */
  interrupted?: AbortSignal;
  onRecovery?: (fault: Required<Fault>) => void;
}

export interface Run {
  history: History;
  /** All that each process printed. */
  output: Record<string, string>;
}

/** Injects faults one after another into a Pawl under load, and records what happens. The checker judges it. */
export async function runFaults(plan: Plan): Promise<Run> {
  const history: History = {
    seed: plan.seed,
    maxStalenessMs: MAX_STALENESS_MS,
    ...{ commands: [], edges: [], faults: [], restores: [], cutOffs: [], mishaps: [], log: [], copy: [], views: [] },
    ...{ reports: [], wipes: [], storedReports: [], sightings: [], ddiFailures: [] },
  };
  const sandbox = new Sandbox();
  try {
    const needs = plan.faults.flatMap((fault) => fault.needs);
    const deployment = new Deployment(sandbox, { needs, images: plan.faults[0]?.images ?? 's3' }, history);
    await deployment.startBackends();
    await perform(plan, deployment, history).finally(() => deployment.stop());
    const output = deployment.lives.map(({ record, server }) => [record.name, server.program.output] as const);
    const natsLogs = deployment.backends.nats.nodes.map(({ name, log }) => [`NATS ${name}`, log] as const);
    return { history, output: Object.fromEntries([...output, ...natsLogs]) };
  } finally {
    await sandbox.close();
  }
}

async function perform(plan: Plan, deployment: Deployment, history: History): Promise<void> {
  const note = (error: unknown): void => void history.mishaps.push(describeError(error));
  const bounded = (what: string, work: Promise<unknown>): Promise<void> => giveUpOn(what, work, plan.interrupted);
  await bounded('The start', Promise.all(PROCESSES.map((name) => deployment.start(name))));
  const load = new Load(deployment, history);
  const luck = new Luck(plan.seed, 'faults');
  try {
    await bounded('The start of the load', load.start());
    await bounded('The first release', load.provePawlWorks());
    if (plan.withReports) load.startReports();
    for (const { name, inject, shortestMs = 0 } of luck.shuffled(plan.faults)) {
      const lastsMs = Math.max(luck.below(plan.longestOutageMs), shortestMs);
      const fault: Fault = { name, startedAt: now() };
      history.faults.push(fault);
      await bounded(
        name,
        inject({ deployment, load, history, outage: () => sleep(lastsMs, undefined, { signal: plan.interrupted }) }),
      );
      fault.endedAt = now();
      await bounded(`The release after "${name}"`, load.provePawlWorks());
      fault.recoveredAt = now();
      plan.onRecovery?.(fault as Required<Fault>);
    }
    await load.holdCommands();
  } catch (error) {
    note(error);
  }
  await bounded('The end of the load', load.stop()).catch(note);
  await bounded('The survey', survey(deployment, load, history)).catch(note);
}

async function giveUpOn(what: string, work: Promise<unknown>, interrupted?: AbortSignal): Promise<void> {
  const ended = new AbortController();
  const signal = AbortSignal.any([ended.signal, ...(interrupted ? [interrupted] : [])]);
  const limit = sleep(GIVE_UP_MS, undefined, { signal }).then(() => {
    throw new Error(`${what} never finished.`);
  });
  await Promise.race([work, limit]).finally(() => ended.abort());
}
