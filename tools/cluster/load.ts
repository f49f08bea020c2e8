import { setTimeout as sleep } from 'node:timers/promises';
import type { Device, Rollout } from '@pawl/api';
import { eventually, type Client } from '@pawl/test-servers';
import { describeError } from '@pawl/text';

const PAUSES_MS = { poll: 50, release: 1000, report: 500 };
const PAGE = 1000;

/**
 * Steady traffic through the Ingresses, of kinds that every release knows. Nothing is sent twice, so one failed request
 * fails the run.
 */
export class Load {
  private polls = 0;
  private readonly releases: string[] = [];
  private readonly reporters: string[] = [];
  private readonly failures: string[] = [];
  private started = 0;

  constructor(private readonly api: Client) {}

  async prepare(): Promise<void> {
    for (const hardware of ['steady', 'busy']) await this.api.ok('POST hardware/create', { hardware });
    await this.api.rollOut({ hardware: 'steady', version: '1' }, 100);
    // Both edges must have heard of it.
    await eventually(() => Promise.all(Array.from({ length: 20 }, () => this.poll())));
  }

  /** Keeps the traffic up for as long as `work` takes, checks that nothing was lost, and says how much there was. */
  async during(work: () => Promise<void>): Promise<string> {
    const before = this.counts();
    const ended = new AbortController();
    const loops = (['poll', 'release', 'report'] as const).map(async (kind) => {
      while (!ended.signal.aborted) {
        await this[kind]().catch((error: unknown) => {
          this.failures.push(`${new Date().toISOString()} ${kind}: ${describeError(error)}`);
        });
        await sleep(PAUSES_MS[kind]);
      }
    });
    await work().finally(() => (ended.abort(), Promise.all(loops)));
    if (this.failures.length > 0)
      throw new Error(`${this.failures.length} requests failed:\n${this.failures.slice(0, 20).join('\n')}`);
    await eventually(() => this.requireNothingLost());
    const [polls, releases, reports] = this.counts().map((count, index) => count - Number(before[index]));
    return `${polls} polls, ${releases} releases, ${reports} reports`;
  }

  private counts(): number[] {
    return [this.polls, this.releases.length, this.reporters.length];
  }

  /** A 204 would be a failure too: the edge would be holding its devices. */
  private async poll(): Promise<void> {
    const { status, body, bytes } = await this.api.poll('steady', 'unit');
    if (status !== 200 || body.slots[0]?.version !== '1') throw new Error(`It answered ${status}: ${String(bytes)}`);
    this.polls++;
  }

  /** Five commands: three to upload, one to create the rollout, and one to expand it. */
  private async release(): Promise<void> {
    const version = `1.${++this.started}`;
    await this.api.rollOut({ hardware: 'busy', version }, 100);
    this.releases.push(version);
  }

  /** Each is from a new device, so that none hides another. */
  private async report(): Promise<void> {
    const deviceid = `unit-${++this.started}`;
    const reports = [{ seq: 1, slot: 'rootfs', version: '1', state: 'UPDATED' }];
    const { status, bytes } = await this.api.report('steady', deviceid, { instance: 'one', reports });
    if (status !== 204) throw new Error(`It answered ${status}: ${String(bytes)}`);
    this.reporters.push(deviceid);
  }

  private async requireNothingLost(): Promise<void> {
    const records = await this.all<Rollout>('GET rollout/history', 'busy');
    const expanded = records.filter(({ percent }) => percent === 100).map(({ firmware }) => firmware.version);
    const devices = await this.all<Device>('GET fleet/devices', 'steady');
    const heard = devices.filter(({ slots }) => slots.some(({ report }) => report)).map(({ deviceid }) => deviceid);
    const lost = new Set([...this.releases, ...this.reporters]).difference(new Set([...expanded, ...heard]));
    if (lost.size > 0) throw new Error(`These releases and reports were accepted, but are lost: ${[...lost].join()}`);
    const offered = (await this.api.poll('busy', 'unit')).body.slots[0]?.version;
    if (offered !== this.releases.at(-1)) throw new Error(`An edge offers ${offered}, and not the latest release.`);
    const { intact } = await this.api.ok<{ intact: boolean }>('GET log/verify');
    if (!intact) throw new Error("The log's hash chain is broken.");
  }

  private async all<Item>(call: string, hardware: string): Promise<Item[]> {
    const items: Item[] = [];
    for (let page: Item[] | undefined; !page || page.length === PAGE; items.push(...page))
      page = await this.api.ok<Item[]>(call, { hardware, results: PAGE, skip: items.length });
    return items;
  }
}
