import { setTimeout as sleep } from 'node:timers/promises';
import { routes } from '@pawl/api';
import { Fleet, type FirmwareFaults, type FleetSettings, type Identity } from '@pawl/simulator';
import { describeError } from '@pawl/text';
import pMap from 'p-map';
import { exchange } from '../client/http.ts';
import type { Instance } from '../client/instance.ts';
import { StorageClient } from '../client/storage-client.ts';
import { Api } from './api.ts';
import { claimHardware, knownDevices, newHardware } from './hardware.ts';
import { selects } from './labels.ts';
import { paceFor, stepsFor, type Pace } from './pace.ts';
import { release } from './release.ts';
import { describeFunnel, isOver, type Standing } from './standing.ts';
import { unitIds, type Units } from './units.ts';

const LOOK_EVERY_MS = 500;
const KEYS_AT_ONCE = 8;
const TIDY_UP_LIMIT_MS = 15_000;

export interface SimulationSettings extends Units, Pick<FleetSettings, 'powerCutRate' | 'flakyRate'> {
  /** A name, or how to begin a new one. */
  hardware: string | { prefix: string };
  /** The selector of its rollouts. */
  only?: string;
  /** Both follow from the fleet's size, unless given. */
  steps?: string;
  pace?: Pace;
}

/** Told what is going on, in a line or two that replace the last. */
export type Watcher = (...lines: string[]) => void;

/** A virtual fleet on a real instance, and the operator who rolls firmware out to it. */
export class Simulation {
  /** The latest rollout, as last seen. */
  standing: Standing | undefined;
  readonly fleet: Fleet;
  private readonly pace: Pace;
  private unfinished: number | undefined;

  private constructor(
    readonly hardware: string,
    private readonly settings: SimulationSettings,
    private readonly instance: Instance,
    readonly api: Api,
  ) {
    this.pace = settings.pace ?? paceFor(settings.devices);
    const { pollEveryMs } = this.pace;
    this.fleet = new Fleet({ ...settings, hardware, server: instance.updaterUrl, pollEveryMs, selects });
  }

  /** Once `signal` aborts, whatever it is doing rejects. */
  static async open(instance: Instance, settings: SimulationSettings, signal: AbortSignal): Promise<Simulation> {
    const api = new Api(new StorageClient(instance), signal);
    // Hardware can't be deleted, so a wrong address must fail before any is made.
    await api.call(routes.listHardware, { results: 0 });
    await requireEdge(instance);
    const { hardware: wanted, devices } = settings;
    const hardware = await (typeof wanted === 'string'
      ? claimHardware(api, wanted, devices)
      : newHardware(api, wanted.prefix));
    return new Simulation(hardware, settings, instance, api);
  }

  /** Resolves once the server knows every device, since a plan counts only those. */
  async startFleet(watch: Watcher): Promise<void> {
    const { api, fleet, hardware } = this;
    const { devices } = this.settings;
    let keys = 0;
    const provision = async (deviceid: string): Promise<Identity> => {
      const { key } = await api.insist(routes.deviceKey, { hardware, deviceid });
      watch(`Fetching keys: ${++keys} of ${devices}`);
      return { deviceid, deviceKey: key };
    };
    const ids = unitIds(this.settings);
    for (const identity of await pMap(ids, provision, { concurrency: KEYS_AT_ONCE })) fleet.add(identity);

    for (let waitedMs = 0, heard = 0; heard < devices; waitedMs += LOOK_EVERY_MS) {
      await this.pause();
      const census = fleet.census();
      const answered = census.filter(({ hasPolled }) => hasPolled).length;
      const problem = census.find((device) => device.problem)?.problem;
      if (answered === 0 && problem && waitedMs > this.pace.silenceMs) {
        throw new Error(`No device gets an answer. Is ${this.instance.updaterUrl} this instance's edge? ${problem}`);
      }
      heard = Math.min(answered, await knownDevices(api, hardware));
      watch(`Waiting for first polls: ${heard} of ${devices}`);
    }
  }

  /** Releases new firmware under a plan, and returns its rollout's id. */
  async plan(faults: FirmwareFaults): Promise<number> {
    const { only, steps = stepsFor(unitIds(this.settings, only).length) } = this.settings;
    const { id } = await release(this.api, this.hardware, faults, only);
    const { soakMs: soak_ms, silenceMs: silence_ms } = this.pace;
    this.unfinished = id;
    await this.api.call(routes.planRollout, { rollout_id: id, steps, soak_ms, silence_ms });
    return id;
  }

  /** With `only`, it counts and waits for just the devices that match. */
  async follow(rolloutId: number, watch: Watcher, only?: string): Promise<Standing> {
    let [last, stillMs] = ['', 0];
    let before: string | undefined;
    // A plan that had stopped is open again once it is resumed.
    this.unfinished = rolloutId;
    for (;;) {
      const standing = await this.look(this.api, rolloutId, only);
      const counts = describeFunnel(standing.funnel);
      [last, stillMs] = [counts, counts === last ? stillMs + LOOK_EVERY_MS : 0];
      watch(counts, standing.plan.detail);
      // A plan that has only just ended may be newer than the funnel beside it.
      if (before === standing.plan.state && isOver(standing, stillMs > 2 * this.pace.silenceMs)) {
        this.unfinished = undefined;
        return standing;
      }
      before = standing.plan.state;
      await this.pause();
    }
  }

  /** Rejects once the signal aborts, or an agent crashes. */
  async keepRunning(): Promise<never> {
    for (;;) await this.pause();
  }

  /** Switches the devices off. A plan that is left open would wait for them for ever, so it is cancelled. */
  async close(): Promise<void> {
    await this.fleet.stop();
    const { unfinished: rollout_id } = this;
    if (rollout_id === undefined) return;
    const api = new Api(new StorageClient(this.instance), AbortSignal.timeout(TIDY_UP_LIMIT_MS));
    try {
      const { plan } = await this.look(api, rollout_id);
      if (plan.state !== 'waiting' && plan.state !== 'suspended') return;
      await api.call(routes.cancelPlan, { rollout_id });
      await api.call(routes.pauseRollout, { rollout_id });
      await this.look(api, rollout_id);
    } catch (cause) {
      throw new Error(`The plan of rollout ${rollout_id} may still be open`, { cause });
    }
  }

  /** The plan second, so that it has weighed all that the funnel shows. */
  private async look(api: Api, rollout_id: number, only?: string): Promise<Standing> {
    const funnel = await api.insist(routes.rolloutFunnel, { rollout_id, only });
    return (this.standing = { funnel, plan: await api.insist(routes.planStatus, { rollout_id }) });
  }

  private async pause(): Promise<void> {
    await sleep(LOOK_EVERY_MS, undefined, { signal: this.api.signal });
    this.fleet.requireSound();
  }
}

async function requireEdge({ updaterUrl }: Instance): Promise<void> {
  await exchange(new URL(`${updaterUrl}/readyz`), { headers: {}, silenceLimitMs: 10_000 }).catch((error: unknown) => {
    throw new Error(`Devices need the Updater API, which PAWL_UPDATER_URL names. ${describeError(error)}`);
  });
}
