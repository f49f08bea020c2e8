import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, type Client } from '@pawl/test-servers';
import { describeError } from '@pawl/text';
import { dueReports } from './check-reports.ts';
import { DdiDevice } from './ddi-device.ts';
import { EDGES, HAWKBITS, type Deployment, type ProcessName } from './deployment.ts';
import { devicesOf, poll, type Device } from './devices.ts';
import { now, SLOT, type History, type Poll } from './history.ts';
import { Ingress } from './ingress.ts';
import { Luck } from './luck.ts';
import { Gate, Operator } from './operator.ts';
import { sendReports, storedReports } from './reporter.ts';

const BUSY_HARDWARE = ['board-a', 'board-b'];
const DEVICES_EACH = 6;
const POLL_PAUSE_MS = 15;
const DDI_DEVICES_EACH = 2;
const DDI_PAUSE_MS = 60;
export const CANARY: Device = { hardware: 'canary', deviceid: 'd', installs: false };

type EdgeFilter = (edge: ProcessName) => boolean;

/** The steady traffic of a fault run: an operator for each hardware, and devices that poll both edges. */
export class Load {
  readonly api: Client;
  readonly devices = [...BUSY_HARDWARE.flatMap((hardware) => devicesOf(hardware, DEVICES_EACH)), { ...CANARY }];
  /** Edges that a planted fault has broken, and that nobody need wait for. */
  readonly unawaited = new Set<ProcessName>();
  private readonly stopping = new AbortController();
  private readonly gate = new Gate(this.stopping.signal);
  private readonly canary: Operator;
  private readonly operators: Operator[];
  private readonly loops: Promise<void>[] = [];

  constructor(
    private readonly deployment: Deployment,
    private readonly history: History,
  ) {
    const operatorOf = (hardware: string): Operator =>
      new Operator(hardware, new Ingress(deployment), this.gate, history);
    this.api = new Ingress(deployment).client();
    this.canary = operatorOf(CANARY.hardware);
    this.operators = BUSY_HARDWARE.map(operatorOf);
  }

  async start(): Promise<void> {
    for (const operator of [this.canary, ...this.operators]) await operator.createHardware();
    // The client keeps each device's key, so polls go on while the access service is away.
    for (const { hardware, deviceid } of this.devices)
      await eventually(() => this.api.signedHeaders(hardware, deviceid));

    await this.startDdiDevices();
    for (const operator of this.operators) {
      this.repeat(operator.hardware, (luck) => operator.work(luck, `d${luck.below(DEVICES_EACH)}`));
    }
    for (const edge of EDGES) this.repeat(edge, (luck) => this.pollOnce(edge, luck.pick(this.devices)));
  }

  startReports(): void {
    let devices = 0;
    for (const edge of EDGES) {
      this.repeat(`reports to ${edge}`, () =>
        sendReports(new Ingress(this.deployment).client(edge), CANARY.hardware, `r${devices++}`, this.history),
      );
    }
  }

  /** Waits until the fleet service has each report that is due by now. */
  reportsStored(): Promise<void> {
    const due = dueReports(this.history);
    return eventually(async () => {
      const stored = new Set((this.history.storedReports = await storedReports(this.api, CANARY.hardware)));
      const missing = due.find(({ name }) => !stored.has(name));
      if (missing) throw new Error(`The report ${missing.name} was never stored.`);
    });
  }

  /** Takes a release through the Storage services to both edges and both replicas of `hawkbit`, and has the fleet service explain it. */
  async provePawlWorks(): Promise<void> {
    const version = await this.canary.release();
    await this.canary.grant();
    await eventually(() =>
      this.api.ok('GET fleet/explain', { hardware: CANARY.hardware, deviceid: CANARY.deviceid, slot: SLOT }),
    );
    await this.edgesTellCanary(version, ({ offered }) => offered === version);
    await eventually(() => {
      for (const { record, isKilled } of HAWKBITS.map((name) => this.deployment.life(name))) {
        if (isKilled || record.polls.some((one) => one.hardware === CANARY.hardware && one.offered === version))
          continue;
        throw new Error(`${record.name} never offered its canary ${version}.`);
      }
    });
  }

  edgesOffer(which?: EdgeFilter): Promise<void> {
    return this.edgesTellCanary('its firmware', ({ status }) => status === 200, which);
  }

  /** The canary is never paused or halted, so only an edge that distrusts its log holds it. */
  edgesHold(which?: EdgeFilter): Promise<void> {
    return this.edgesTellCanary('204', ({ status }) => status === 204, which);
  }

  /** Waits until a command gets a 503, which shows that a fault is felt. */
  commandRefused(): Promise<void> {
    const since = now();
    return eventually(() => {
      const attempts = this.history.commands.flatMap((command) => command.attempts);
      if (!attempts.some(({ endedAt, status }) => endedAt > since && status === 503))
        throw new Error('No command was refused.');
    });
  }

  /** Waits until each running edge has given such an answer to a poll that is sent from now on. */
  private edgesTellCanary(
    what: string,
    isSuch: (poll: Poll) => boolean,
    which: EdgeFilter = () => true,
  ): Promise<void> {
    const since = now();
    return eventually(() => {
      for (const { name, record, isKilled, isFrozen } of EDGES.filter(which).map((edge) =>
        this.deployment.life(edge),
      )) {
        if (isKilled || isFrozen || this.unawaited.has(name)) continue;
        if (!record.polls.some((one) => one.sentAt > since && one.hardware === CANARY.hardware && isSuch(one))) {
          throw new Error(`${record.name} never told the canary ${what}.`);
        }
      }
    });
  }

  /** No command is under way during `work`. Polls go on. */
  async withoutCommands<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.holdCommands();
    return work().finally(() => (this.gate.isOpen = true));
  }

  holdCommands(): Promise<void> {
    this.gate.isOpen = false;
    return eventually(() => {
      if (this.gate.underWay > 0) throw new Error('A command never got its answer.');
    });
  }

  /** A command that still waits ends when its service does. */
  stop(): Promise<unknown> {
    this.stopping.abort();
    return Promise.all(this.loops);
  }

  /** They go from replica to replica. Each replica has a canary of its own. */
  private async startDdiDevices(): Promise<void> {
    const create = async (hardware: string, deviceid: string): Promise<DdiDevice> => {
      const device = new DdiDevice(hardware, deviceid, this.history);
      await eventually(() => device.getKey(this.api));
      return device;
    };
    const roaming = await Promise.all(
      BUSY_HARDWARE.flatMap((hardware) =>
        Array.from({ length: DDI_DEVICES_EACH }, (_, n) => create(hardware, `h${n}`)),
      ),
    );
    for (const name of HAWKBITS) {
      const devices = [...roaming, await create(CANARY.hardware, name)];
      this.repeat(name, async (luck) => {
        await luck.pick(devices.filter(({ isBusy }) => !isBusy)).visit(this.deployment.life(name), luck.below(4) === 0);
        await sleep(DDI_PAUSE_MS);
      });
    }
  }

  private async pollOnce(edge: ProcessName, device: Device): Promise<void> {
    const life = this.deployment.life(edge);
    life.record.polls.push(await poll(this.api, life, device, this.history.maxStalenessMs));
    await sleep(POLL_PAUSE_MS);
  }

  private repeat(actor: string, step: (luck: Luck) => Promise<void>): void {
    const luck = new Luck(this.history.seed, actor);
    const loop = async (): Promise<void> => {
      while (!this.stopping.signal.aborted) await step(luck);
    };
    this.loops.push(
      loop().catch((error: unknown) => {
        if (!this.stopping.signal.aborted) this.history.mishaps.push(describeError(error));
      }),
    );
  }
}
