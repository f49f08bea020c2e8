import { Agent, type AgentConfig, type Illness, type Network, type Ports } from '@pawl/agent-core';
import { MemoryDisk } from '@pawl/safe-file';
import { MemoryBoard } from './board.ts';
import { FastClock } from './clock.ts';
import type { ConnectionPool } from './connection-pool.ts';
import { fateOf, lateFaultOf, type LateFault } from './firmware.ts';
import { drawLabels } from './labels.ts';
import { Link } from './link.ts';
import { Luck } from './luck.ts';
import { withNumberedPolls } from './numbered-polls.ts';
import { Power, PowerOff } from './power.ts';
import type { FleetSettings, Identity } from './settings.ts';
import { SICK_IN_TRIAL, SICK_LATER } from './symptoms.ts';

/** The real agent's defaults, in the device's time. */
const TIMING = { pollIntervalMs: 1_800_000, trialTimeoutMs: 300_000, trialNeedsServer: true };
const REBOOT_MS = 120_000;
/** The agent's waits within an update are all shorter. */
const REST_MS = 60_000;
/** A late fault shows between one and two of these after a boot. By then the trial is over, and the agent has polled. */
const ONSET_MS = TIMING.pollIntervalMs;

/** What is true of a device, whatever the server believes. */
export interface DeviceView {
  deviceid: string;
  /** Undefined for a brick. */
  version: string | undefined;
  hasPolled: boolean;
  boots: number;
  powerCuts: number;
  linkMishaps: number;
  /** Whether firmware that it had accepted has ever shown a fault. */
  hadLateFault: boolean;
  /** The last error that its agent logged. */
  problem: string | undefined;
}

/** The real agent, on a board in memory. */
export class VirtualDevice {
  private readonly config: AgentConfig;
  private readonly luck: Luck;
  private readonly random: () => number;
  private readonly clock: FastClock;
  private readonly power: Power;
  private readonly disk: MemoryDisk;
  private readonly board: MemoryBoard;
  private readonly link: Link;
  private readonly network: Network;
  private isBrick = false;
  private bootedAt = 0;
  private hadLateFault = false;
  private problem: string | undefined;

  constructor(identity: Identity, settings: FleetSettings, pool: ConnectionPool) {
    const luck = new Luck(settings.seed, identity.deviceid);
    const isFlaky = luck.draw('flaky link') < settings.flakyRate;
    const labels = drawLabels(settings.labels ?? new Map(), luck);
    this.config = { server: settings.server, hardware: settings.hardware, labels, ...identity, ...TIMING };
    this.luck = luck;
    this.random = luck.series('agent');
    this.clock = new FastClock(TIMING.pollIntervalMs / settings.pollEveryMs);
    this.power = new Power(luck, luck.draw('unsteady power') < settings.powerCutRate);
    this.disk = new MemoryDisk(() => this.power.step());
    this.board = new MemoryBoard(this.disk, this.power, luck, (selector) => settings.selects(selector, labels));
    this.link = new Link(pool, this.power, isFlaky ? luck.series('link') : undefined);
    this.network = withNumberedPolls(this.link, identity.deviceKey);
  }

  get view(): DeviceView {
    return {
      deviceid: this.config.deviceid,
      version: this.isBrick ? undefined : this.board.running?.version,
      hasPolled: this.link.hasPolled,
      boots: this.board.boots,
      powerCuts: this.power.cuts,
      linkMishaps: this.link.mishaps,
      hadLateFault: this.hadLateFault,
      problem: this.problem,
    };
  }

  /** Boot after boot, until it is a brick, falls silent or is stopped. It rejects only for a bug. */
  async live(): Promise<void> {
    try {
      while (this.board.boot()) {
        this.bootedAt = this.clock.now;
        await this.runAgent();
        if (this.lateFault() === 'silent') return;
        this.disk.losePower(this.random);
        await this.clock.sleep(REBOOT_MS);
      }
      this.isBrick = true;
    } catch (error) {
      if (!this.clock.isStopped) throw error;
    }
  }

  stop(): void {
    this.power.isOn = false;
    this.clock.stop();
  }

  private async runAgent(): Promise<void> {
    this.power.isOn = true;
    await new Agent(this.config, this.ports()).run().catch((error: unknown) => {
      if (!(error instanceof PowerOff)) throw error;
    });
  }

  /** The one that shows by now. */
  private lateFault(): LateFault | undefined {
    const { board, clock, luck } = this;
    const fault = board.running && lateFaultOf(board.running, luck);
    if (!fault || clock.now - this.bootedAt < ONSET_MS * (1 + luck.draw('onset'))) return undefined;
    this.hadLateFault = true;
    return fault;
  }

  private illness(): Illness | undefined {
    if (this.board.running && fateOf(this.board.running, this.luck) === 'sickens') return SICK_IN_TRIAL;
    return this.lateFault() === 'unhealthy' ? SICK_LATER : undefined;
  }

  private ports(): Ports {
    const { board, clock, disk, link, power, random } = this;
    const sleep = async (milliseconds: number): Promise<void> => {
      power.require();
      await clock.sleep(milliseconds);
      if (milliseconds > REST_MS) link.noteRest();
      const fault = this.lateFault();
      if (fault === 'silent' || fault === 'crashed') power.isOn = false;
      power.require();
    };
    return {
      disk,
      installer: board,
      network: this.network,
      clock: { now: () => clock.now, sleep, random },
      log: (level, message) => {
        if (level === 'error' && power.isOn) this.problem = message;
      },
      system: {
        bootId: () => Promise.resolve(String(board.boots)),
        epoch: () => Promise.resolve(0),
        checkHealth: () => Promise.resolve(this.illness()),
        rebootObjection: () => Promise.resolve(undefined),
        giveProof: () => Promise.resolve(),
        reboot: () => {
          power.isOn = false;
          return Promise.resolve();
        },
      },
    };
  }
}
