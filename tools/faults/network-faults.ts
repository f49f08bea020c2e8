import { EDGES, HAWKBITS, UNLIKE, type Deployment, type ProcessName } from './deployment.ts';
import type { Flow, Host } from './network.ts';
import { cutOffAlone, offering, unharmed, type Injection, type Injections, type Outage } from './scene.ts';

/** One host, and those that it is cut off from. */
type Sides = (deployment: Deployment) => [Host, Host[]] | Promise<[Host, Host[]]>;

const BACKENDS = {
  Postgres: ({ backends }: Deployment): Host[] => [backends.postgres],
  NATS: ({ backends }: Deployment): Host[] => backends.nats.nodes,
  S3: ({ s3 }: Deployment): Host[] => [{ ports: [s3.port] }],
};

/** Three faults: the packets one way, the other way, and both. */
function cuts(one: string, other: string, sides: Sides, outage: Outage): Injections {
  const dropping =
    (flowsOf: (near: Host, far: Host) => Flow[]): Injection =>
    async (scene) => {
      const [near, others] = await sides(scene.deployment);
      await scene.deployment.network.cut(
        others.flatMap((far) => flowsOf(near, far)),
        outage(scene),
      );
    };
  return {
    [`drop from ${one} to ${other}`]: dropping((near, far) => [[near, far]]),
    [`drop from ${other} to ${one}`]: dropping((near, far) => [[far, near]]),
    [`drop between ${one} and ${other}`]: dropping((near, far) => [
      [near, far],
      [far, near],
    ]),
  };
}

function serviceCuts(name: ProcessName, backend: keyof typeof BACKENDS, outage = offering): Injections {
  return cuts(name, backend, (deployment) => [deployment.host(name), BACKENDS[backend](deployment)], outage);
}

const leaderAndPeers: Sides = async (deployment) => {
  const leader = await deployment.natsLeader();
  return [leader, deployment.backends.nats.nodes.filter((node) => node !== leader)];
};

/** Its clients must give up on it by themselves, and find another. */
const leaderAndAll: Sides = async (deployment) => {
  const [leader, peers] = await leaderAndPeers(deployment);
  return [leader, [...peers, ...deployment.lives.map(({ name }) => deployment.host(name))]];
};

/** Clients of a server that is in a minority stay with it, so nothing is sure to work until the cut ends. */
const waiting: Outage = ({ outage }) => outage;

/** An edge talks to NATS alone, and only two services talk to S3. */
export const NETWORK_FAULTS = [
  ...UNLIKE.flatMap((name) =>
    EDGES.includes(name)
      ? [serviceCuts(name, 'NATS', cutOffAlone(name))]
      : [
          serviceCuts(name, 'NATS', HAWKBITS.includes(name) ? cutOffAlone(name) : offering),
          serviceCuts(name, 'Postgres'),
        ],
  ),
  serviceCuts('upload', 'S3'),
  // Whichever replica is asked first reads a new image, so both are cut off.
  cuts(
    'S3',
    'hawkbit',
    (deployment) => [{ ports: [deployment.s3.port] }, HAWKBITS.map((name) => deployment.host(name))],
    offering,
  ),
  cuts('the NATS leader', 'its peers', leaderAndPeers, waiting),
  cuts('the NATS leader', 'everyone', leaderAndAll, unharmed),
].reduce((all, some) => ({ ...all, ...some }), {
  'drop between all NATS servers'(scene) {
    const { nodes } = scene.deployment.backends.nats;
    const flows = nodes.flatMap((from) => nodes.map((to): Flow => [from, to]));
    return scene.deployment.network.cut(flows, waiting(scene));
  },
});
