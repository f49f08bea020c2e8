import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findNatsServer } from '@pawl/local-backends';
import { NatsCluster, NatsNode } from '@pawl/test-servers/nats-cluster';
import type { Host } from './network.ts';

/** A NATS server that can be cut off alone, and have a disk of its own. */
export class NatsHost extends NatsNode implements Host {
  readonly diskFolder: string;
  private readonly logFile: string;

  constructor(
    name: string,
    folder: string,
    readonly gid?: number,
  ) {
    super(name, folder);
    this.diskFolder = join(folder, name);
    this.logFile = join(folder, `${name}.log`);
  }

  override get store(): string {
    return join(this.diskFolder, 'store');
  }

  /** For clients, and for its peers. */
  get ports(): number[] {
    const config = JSON.parse(readFileSync(this.config, 'utf8')) as { listen: string; cluster: { listen: string } };
    return [config.listen, config.cluster.listen].map((address) => Number(address.split(':')[1]));
  }

  get log(): string {
    return readFileSync(this.logFile, 'utf8');
  }

  override start(): Promise<void> {
    return this.process.start({
      command: [String(findNatsServer()), '--config', this.config],
      user: this.gid ? { uid: 0, gid: this.gid } : undefined,
      isReady: (log) => log.includes('Server is ready'),
    });
  }
}

export class NatsHosts extends NatsCluster {
  override readonly nodes: NatsHost[];

  constructor(folder: string, gidOf: (name: string) => number | undefined) {
    super(folder);
    this.nodes = NATS_NODES.map((name) => new NatsHost(name, folder, gidOf(name)));
  }
}

export const NATS_NODES = ['n1', 'n2', 'n3'];
