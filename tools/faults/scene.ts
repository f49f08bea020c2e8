import { setTimeout as sleep } from 'node:timers/promises';
import type { Deployment, ProcessName } from './deployment.ts';
import { now, type CutOff, type History } from './history.ts';
import type { Load } from './load.ts';

export interface Scene {
  deployment: Deployment;
  load: Load;
  history: History;
  /** Waits for as long as this fault lasts. */
  outage: () => Promise<void>;
}

/** It breaks something, and then does only what a supervisor would: starts it again. */
export type Injection = (scene: Scene) => Promise<void>;
export type Injections = Record<string, Injection>;

/** What must be seen while something is broken. */
export type Outage = (scene: Scene) => () => Promise<void>;

/** The outage of something that has a stand-in. It lasts until a release has gone through without it. */
export const unharmed: Outage =
  ({ load, outage }) =>
  async () => {
    await Promise.all([outage(), load.provePawlWorks()]);
    await load.edgesOffer();
  };

/** The outage of something that the edges don't need. It lasts until each that runs has shown that it still offers. */
export const offering: Outage =
  ({ load, outage }) =>
  async () => {
    await outage();
    await load.edgesOffer();
  };

/** The outage of something without which no edge can check its log. If it outlasts their proof, they must hold. */
export const cutOff: Outage =
  ({ load, history, outage }) =>
  () =>
    noteCutOff(history, {}, async ({ from }) => {
      await outage();
      if (now() > from + history.maxStalenessMs) await load.edgesHold();
    });

/** One edge, or one `hawkbit`, can't check its log. It lasts until that one must hold, while the other edges offer. */
export const cutOffAlone =
  (name: ProcessName): Outage =>
  ({ deployment, load, history, outage }) =>
  () =>
    noteCutOff(history, { edge: deployment.life(name).record.name }, async () => {
      await Promise.all([outage(), sleep(history.maxStalenessMs + 1000)]);
      await Promise.all([load.edgesHold((edge) => edge === name), load.edgesOffer((edge) => edge !== name)]);
    });

export async function noteCutOff(
  history: History,
  which: Pick<CutOff, 'edge'>,
  meanwhile: (span: CutOff) => Promise<void>,
): Promise<void> {
  const span = { ...which, from: now(), until: Infinity };
  history.cutOffs.push(span);
  await meanwhile(span).finally(() => (span.until = now()));
}
