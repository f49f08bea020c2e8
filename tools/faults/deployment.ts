import { randomBytes } from 'node:crypto';
import { jetstreamManager } from '@nats-io/jetstream';
import { connectBus, LOG_STREAM, type Bus } from '@pawl/jetstream';
import {
  eventually,
  PAWL,
  Program,
  READY,
  whileFrozen,
  type Env,
  type Radosgw,
  type Sandbox,
  type Server,
} from '@pawl/test-servers';
import { Clock } from './clock.ts';
import { Disk } from './disk.ts';
import { now, type EdgeProcess, type History } from './history.ts';
import type { Need } from './machine.ts';
import { NATS_NODES, NatsHosts, type NatsHost } from './nats-hosts.ts';
import { Network, type Host } from './network.ts';
import { PostgresHost } from './postgres-host.ts';

const SERVICES = {
  upload: 'upload',
  catalog: 'catalog',
  'planner-1': 'rollout-planner',
  'planner-2': 'rollout-planner',
  access: 'access',
  fleet: 'fleet',
  'edge-1': 'updater-edge',
  'edge-2': 'updater-edge',
  'hawkbit-1': 'hawkbit',
  'hawkbit-2': 'hawkbit',
};

export type ProcessName = keyof typeof SERVICES;
export const PROCESSES = Object.keys(SERVICES) as ProcessName[];
export const EDGES: ProcessName[] = ['edge-1', 'edge-2'];
export const HAWKBITS: ProcessName[] = ['hawkbit-1', 'hawkbit-2'];
/** One replica of each service. */
export const UNLIKE = PROCESSES.filter((name) => !name.endsWith('-2'));

const HOSTS = [...PROCESSES, ...NATS_NODES];
const FIRST_GID = 61_000;

export interface Setup {
  needs: Need[];
  images: 's3' | 'folder';
}

interface Backends {
  /** The primary. */
  postgres: PostgresHost;
  nats: NatsHosts;
  s3?: Radosgw;
  /** The run's own connection. */
  bus: Bus;
}

export interface Life {
  name: ProcessName;
  server: Server;
  /** Where an edge's polls are recorded. */
  record: EdgeProcess;
  isKilled: boolean;
  isFrozen: boolean;
}

/** Pawl as it runs in production: each service a process, on a NATS cluster, Postgres and S3. */
export class Deployment {
  env!: Env;
  backends!: Backends;
  readonly network = new Network();
  /** Every process that has run, oldest first. */
  readonly lives: Life[] = [];
  private readonly disks: Disk[] = [];
  private databases = 0;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly setup: Setup,
    private readonly history: History,
  ) {}

  async startBackends(): Promise<void> {
    const { sandbox, setup } = this;
    if (setup.needs.includes('network')) {
      await sandbox.adopt(this.network).start(HOSTS.flatMap((name) => this.host(name).gid ?? []));
    }
    const nats = new NatsHosts(sandbox.path('nats'), (name) => this.host(name).gid);
    for (const folder of [this.dataFolder, ...nats.nodes.map((node) => node.diskFolder)]) await this.addDisk(folder);
    const postgres = await this.newPostgres();
    const [s3] = await Promise.all([
      setup.images === 's3' ? sandbox.s3() : undefined,
      postgres.start(),
      sandbox.adopt(nats).start(),
    ]);
    const bus = await connectBus(nats.url);
    sandbox.adopt({ stop: () => bus.close() });
    this.backends = { postgres, nats, s3, bus };
    this.env = {
      PAWL_DATABASE_URL: postgres.url,
      PAWL_NATS_URL: nats.url,
      PAWL_NATS_REPLICAS: '3',
      PAWL_S3_URL: s3?.url('firmware'),
      PAWL_DATA_DIR: this.dataFolder,
      PAWL_ADMIN_TOKEN: randomBytes(16).toString('hex'),
      PAWL_FLEET_KEY: randomBytes(16).toString('hex'),
      PAWL_EDGE_MAX_STALENESS: String(this.history.maxStalenessMs / 1000),
    };
  }

  /** Not yet started. */
  async newPostgres(): Promise<PostgresHost> {
    const folder = this.sandbox.path(`postgres-${++this.databases}`);
    await this.addDisk(folder);
    const postgres = new PostgresHost(folder);
    // One that was lost would wait for its standby before it shut down.
    this.sandbox.adopt({ stop: () => postgres.stop('SIGQUIT') });
    return postgres;
  }

  /** All services share it. Without S3 it has the images. */
  get dataFolder(): string {
    return this.sandbox.path('data');
  }

  get s3(): Radosgw {
    if (!this.backends.s3) throw new Error('This run has no S3.');
    return this.backends.s3;
  }

  host(name: string): Host {
    return { gid: this.setup.needs.includes('network') ? FIRST_GID + HOSTS.indexOf(name) : undefined };
  }

  disk(folder: string): Disk {
    const disk = this.disks.find((one) => one.folder === folder);
    if (!disk) throw new Error(`${folder} has no disk of its own.`);
    return disk;
  }

  clock(name: ProcessName): Clock {
    return new Clock(this.sandbox.path(`${name}.clock`));
  }

  life(name: ProcessName): Life {
    const life = this.lives.findLast((one) => one.name === name);
    if (!life) throw new Error(`${name} has not been started.`);
    return life;
  }

  /** Each life has a port of its own, so that no answer can be put down to the wrong one. */
  async start(name: ProcessName, settings: Env = {}): Promise<void> {
    const record = { name: `${name} (process ${this.lives.length + 1})`, startedAt: now(), polls: [], absences: [] };
    const clock = this.setup.needs.includes('clocks') ? this.clock(name).env : {};
    const env = await this.sandbox.settings({ ...this.env, ...clock, ...settings });
    const server = {
      program: new Program([...PAWL, 'serve', SERVICES[name]], env, this.host(name)),
      env,
      storageUrl: `http://127.0.0.1:${String(env.PAWL_STORAGE_PORT)}`,
      updaterUrl: `http://127.0.0.1:${String(env.PAWL_UPDATER_PORT)}`,
    };
    const life = { name, server, record, isKilled: false, isFrozen: false };
    this.lives.push(life);
    if ([...EDGES, ...HAWKBITS].includes(name)) this.history.edges.push(record);
    void server.program.exited.then((code) => {
      if (!life.isKilled) this.history.mishaps.push(`${record.name} ended by itself, with ${String(code)}.`);
    });
    await server.program.waitFor(READY);
  }

  async kill(name: ProcessName): Promise<void> {
    const life = this.life(name);
    life.isKilled = true;
    life.record.absences.push({ from: now(), until: Number.MAX_VALUE });
    await life.server.program.stop('SIGKILL');
  }

  async freeze(name: ProcessName, meanwhile: () => Promise<void>): Promise<void> {
    const life = this.life(name);
    const from = now();
    life.isFrozen = true;
    await whileFrozen(life.server.program.pid, meanwhile).finally(() => {
      life.isFrozen = false;
      life.record.absences.push({ from, until: now() });
    });
  }

  /** A frozen process would sit out a polite signal. */
  async stop(): Promise<void> {
    for (const life of this.lives) life.isKilled = true;
    await Promise.all(this.lives.map(({ server }) => server.program.stop('SIGKILL')));
  }

  /** The leader of the log's stream, once both other servers have caught up with it. */
  natsLeader(): Promise<NatsHost> {
    return eventually(async () => {
      const { streams } = await jetstreamManager(this.backends.bus, { checkAPI: false, timeout: 2000 });
      const { cluster } = await streams.info(LOG_STREAM);
      const leader = this.backends.nats.nodes.find(({ name }) => name === cluster?.leader);
      const followers = cluster?.replicas?.filter(({ current }) => current) ?? [];
      if (!leader || followers.length < 2) throw new Error(`${LOG_STREAM} is not whole: ${JSON.stringify(cluster)}`);
      return leader;
    });
  }

  private async addDisk(folder: string): Promise<void> {
    if (this.setup.needs.includes('disks')) this.disks.push(this.sandbox.adopt(await new Disk(folder).mount()));
  }
}
