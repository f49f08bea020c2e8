import { whileFrozen, type NatsNode } from '@pawl/test-servers';
import { PROCESSES, type ProcessName } from './deployment.ts';
import { now } from './history.ts';
import { cutOff, offering, unharmed, type Injection, type Injections, type Outage } from './scene.ts';

const outageOf = (name: ProcessName): Outage => (name.startsWith('planner') ? unharmed : offering);

const kill =
  (name: ProcessName): Injection =>
  async (scene) => {
    await scene.deployment.kill(name);
    await outageOf(name)(scene)();
    await scene.deployment.start(name);
  };

const freeze =
  (name: ProcessName): Injection =>
  (scene) =>
    scene.deployment.freeze(name, outageOf(name)(scene));

async function restartNats(nodes: NatsNode[], meanwhile: () => Promise<void>, disk: 'kept' | 'wiped'): Promise<void> {
  await Promise.all(nodes.map((node) => node.kill()));
  if (disk === 'wiped') for (const node of nodes) node.wipe();
  await meanwhile();
  await Promise.all(nodes.map((node) => node.start()));
}

export const PROCESS_FAULTS: Injections = {
  ...Object.fromEntries(PROCESSES.map((name) => [`kill ${name}`, kill(name)])),
  ...Object.fromEntries(PROCESSES.map((name) => [`freeze ${name}`, freeze(name)])),

  'kill the NATS leader': async (scene) => restartNats([await scene.deployment.natsLeader()], unharmed(scene), 'kept'),
  'wipe the NATS leader': async (scene) => restartNats([await scene.deployment.natsLeader()], unharmed(scene), 'wiped'),
  'freeze the NATS leader': async (scene) =>
    whileFrozen((await scene.deployment.natsLeader()).process.pid, unharmed(scene)),
  'kill all of NATS': (scene) => restartNats(scene.deployment.backends.nats.nodes, cutOff(scene), 'kept'),
  async 'wipe all of NATS'(scene) {
    const from = now();
    await scene.load.reportsStored();
    await restartNats(scene.deployment.backends.nats.nodes, cutOff(scene), 'wiped').finally(() =>
      scene.history.wipes.push({ from, until: now() }),
    );
  },

  async 'kill Postgres'(scene) {
    const { postgres } = scene.deployment.backends;
    await postgres.crash();
    await cutOff(scene)();
    await postgres.start();
  },
  'freeze Postgres': (scene) => whileFrozen(scene.deployment.backends.postgres.pid, cutOff(scene)),
  'kill radosgw': (scene) => scene.deployment.s3.restartGateway(offering(scene)),
  'freeze radosgw': (scene) => whileFrozen(scene.deployment.s3.gateway.pid, offering(scene)),
};
