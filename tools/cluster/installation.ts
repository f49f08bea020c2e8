import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Program, type Server } from '@pawl/test-servers';
import { run } from '../board/host.ts';
import type { Backends } from './backends.ts';
import { REPOSITORY_NAME } from './images.ts';
import type { IngressController } from './ingress.ts';
import { kubectl, list } from './kubernetes.ts';

/** A release of Pawl: the checkout with its chart and CLI, and the tag of its image. */
export interface Version {
  checkout: string;
  tag: string;
}

interface Pod {
  metadata: { name: string; deletionTimestamp?: string; labels: Record<string, string> };
  status: { containerStatuses?: { ready: boolean; restartCount: number }[] };
}

interface Deployment {
  metadata: { generation: number };
  spec: { replicas: number };
  status: { observedGeneration?: number; updatedReplicas?: number };
}

const HOSTS = { public: 'ota.pawl.test', internal: 'admin.pawl.test' };
/** A bound on hangs, not a measure of speed. */
const GIVE_UP_MINUTES = 10;

/** The chart's defaults, but for what this cluster lacks: TLS, a NATS cluster, and the cores that the pods would ask for. */
const VALUES = {
  secrets: { name: 'pawl' },
  settings: { PAWL_NATS_REPLICAS: 1 },
  ingress: {
    public: { host: HOSTS.public, scheme: 'http', className: 'nginx' },
    internal: { host: HOSTS.internal, scheme: 'http', className: 'nginx' },
  },
  defaults: { resources: { requests: { cpu: '40m' } } },
  services: { 'updater-edge': { resources: { requests: { cpu: '100m' } } } },
};

/** One Helm release, in a namespace of its own. */
export class Installation {
  private readonly env = {
    PAWL_URL: `http://${HOSTS.internal}`,
    PAWL_UPDATER_URL: `http://${HOSTS.public}`,
    PAWL_TOKEN: randomBytes(16).toString('hex'),
  };
  readonly api = new Client(
    { storageUrl: this.env.PAWL_URL, updaterUrl: this.env.PAWL_UPDATER_URL } as Server,
    undefined,
    this.env.PAWL_TOKEN,
  );

  constructor(
    private readonly namespace: string,
    readonly backends: Backends,
    private readonly ingress: IngressController,
  ) {}

  async prepare(): Promise<void> {
    await kubectl('create', 'namespace', this.namespace);
    await kubectl('label', 'namespace', this.namespace, 'pod-security.kubernetes.io/enforce=restricted');
    const keys = { 'admin-token': this.env.PAWL_TOKEN, 'fleet-key': randomBytes(32).toString('hex') };
    const literals = Object.entries({ ...this.backends.urls, ...keys }).map(
      (pair) => `--from-literal=${pair.join('=')}`,
    );
    await this.kubectl('create', 'secret', 'generic', 'pawl', ...literals);
  }

  /** Installs or upgrades. Each of `changes` is as for Helm's --set. */
  deploy({ checkout, tag }: Version, ...changes: string[]): Promise<void> {
    const values = { ...VALUES, image: { repository: REPOSITORY_NAME, tag, pullPolicy: 'Never' } };
    const flags = ['--install', '--values=-', ...changes.map((change) => `--set=${change}`)];
    return this.helm(['upgrade', 'pawl', join(checkout, 'infra/helm/pawl'), ...flags], JSON.stringify(values));
  }

  rollBack(): Promise<void> {
    return this.helm(['rollback', 'pawl']);
  }

  async deleteOnePodOfEach(): Promise<void> {
    const byService = Map.groupBy(await this.pods(), ({ metadata }) => metadata.labels['app.kubernetes.io/component']);
    const names = [...byService.values()].map(([pod]) => String(pod?.metadata.name));
    await this.kubectl('delete', 'pods', ...names);
    await this.settle();
  }

  async requireImage({ tag }: Version): Promise<void> {
    const images = await this.kubectl('get', 'pods', '--output=jsonpath={.items[*].spec.containers[*].image}');
    if (images.split(' ').some((image) => image !== `${REPOSITORY_NAME}:${tag}`))
      throw new Error(`Every pod should run "${tag}", but they run ${images}`);
  }

  /** Runs that version's CLI, and gives what it printed. */
  async pawl({ checkout, tag }: Version, ...args: string[]): Promise<string> {
    // The simulator of 0.1.0 asks the edge for /readyz, which the Ingress keeps out.
    const edge = await this.kubectl('get', 'service/pawl-updater-edge', '--output=jsonpath={.spec.clusterIP}');
    const env = { ...this.env, ...(tag === 'last' && { PAWL_UPDATER_URL: `http://${edge}:7401` }) };
    const cli = new Program([process.execPath, join(checkout, 'apps/cli/bin/pawl.js'), ...args], env);
    if ((await cli.exited) !== 0) throw new Error(`"pawl ${args.join(' ')}" failed:\n${cli.output}`);
    return cli.stdout;
  }

  describe(): Promise<string> {
    return this.kubectl('get', 'pods,events', '--output=wide');
  }

  async remove(): Promise<void> {
    await run(['helm', 'uninstall', 'pawl', '--namespace', this.namespace]);
    await this.kubectl('delete', 'pods', '--all');
  }

  private async helm(args: string[], input?: string): Promise<void> {
    await run(['helm', ...args, '--namespace', this.namespace, '--wait', `--timeout=${GIVE_UP_MINUTES}m`], { input });
    await this.settle();
    await this.ingress.follow(this.namespace);
  }

  /** Helm waits neither for old pods to end, nor for the autoscaler to add the second edge. */
  private async settle(): Promise<void> {
    for (const deadline = Date.now() + GIVE_UP_MINUTES * 60_000; Date.now() < deadline; await sleep(2000)) {
      const [deployments, pods] = [await list<Deployment>('deployments', this.namespace), await this.pods()];
      const crashed = pods.find(({ status }) => status.containerStatuses?.[0]?.restartCount);
      if (crashed) throw new Error(`${crashed.metadata.name} has been restarted.`);
      const isRolledOut = ({ metadata, spec, status }: Deployment): boolean =>
        status.observedGeneration === metadata.generation && status.updatedReplicas === 2 && spec.replicas === 2;
      const serves = ({ metadata, status }: Pod): boolean =>
        !metadata.deletionTimestamp && Boolean(status.containerStatuses?.[0]?.ready);
      if (deployments.every(isRolledOut) && pods.length === 2 * deployments.length && pods.every(serves)) return;
    }
    throw new Error('The services never had two ready pods each.');
  }

  private pods(): Promise<Pod[]> {
    return list('pods', this.namespace);
  }

  private kubectl(...args: string[]): Promise<string> {
    return kubectl('--namespace', this.namespace, ...args);
  }
}
