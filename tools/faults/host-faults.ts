import { eventually } from '@pawl/test-servers';
import { EDGES, UNLIKE, type ProcessName } from './deployment.ts';
import type { NatsHost } from './nats-hosts.ts';
import { offering, unharmed, type Injection, type Injections, type Scene } from './scene.ts';

const JUMP_HOURS = 5;

export const DISK_FAULTS: Injections = {
  async "fill Postgres's disk"(scene) {
    const { postgres } = scene.deployment.backends;
    await scene.deployment.disk(postgres.diskFolder).whileFull(async () => {
      await Promise.all([scene.outage(), scene.load.commandRefused()]);
      // Tables can't grow by now. When the WAL can't either, Postgres panics.
      await postgres.query('select pg_switch_wal()').catch(() => undefined);
      await scene.outage();
    });
    await eventually(async () => {
      if (!postgres.isRunning) await postgres.start();
      await postgres.query('checkpoint');
    });
  },
  "fill the NATS leader's disk": async (scene) => fillNats(scene, [await scene.deployment.natsLeader()]),
  'fill the disks of all of NATS': (scene) => fillNats(scene, scene.deployment.backends.nats.nodes),
};

export const fillImageFolder: Injection = (scene) =>
  scene.deployment.disk(scene.deployment.dataFolder).whileFull(async () => {
    await scene.load.commandRefused();
    await offering(scene)();
  });

/** A server that has failed to write hangs, or turns its JetStream off, so it is restarted once there is room. */
async function fillNats({ deployment, outage }: Scene, nodes: NatsHost[]): Promise<void> {
  await Promise.all(nodes.map((node) => deployment.disk(node.diskFolder).whileFull(outage)));
  await Promise.all(nodes.map((node) => node.kill().then(() => node.start())));
}

/** It jumps, and later jumps back. S3 refuses requests from a wrong clock, so uploads must wait for that. */
const jump =
  (name: ProcessName, hours: number): Injection =>
  async (scene) => {
    const { server } = scene.deployment.life(name);
    const url = `${EDGES.includes(name) ? server.updaterUrl : server.storageUrl}/healthz`;
    const clock = scene.deployment.clock(name);
    await clock.set(hours, url);
    await (name === 'upload' ? offering : unharmed)(scene)();
    await clock.set(0, url);
  };

export const CLOCK_FAULTS: Injections = Object.fromEntries(
  UNLIKE.flatMap((name) => [
    [`put the clock of ${name} forward`, jump(name, JUMP_HOURS)],
    [`put the clock of ${name} back`, jump(name, -JUMP_HOURS)],
  ]),
);
