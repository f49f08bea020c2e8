import { request, type Client } from '@pawl/test-servers';
import type { Life } from './deployment.ts';
import { now, type History, type Sighting } from './history.ts';

/** It then asks again, maybe of the other replica, while its first request may still land. */
const PATIENCE_MS = 3000;
const CLOSED = JSON.stringify({ status: { execution: 'closed', result: { finished: 'success' } } });

interface Resource {
  _links?: Partial<Record<'deploymentBase' | 'cancelAction', { href: string }>>;
  deployment?: { chunks: { version: string }[] };
}

/** A client of hawkBit's device API. It leaves an action open for some visits, so that pauses and faults find it so. */
export class DdiDevice {
  isBusy = false;
  private key = '';
  private installed: string | undefined;

  constructor(
    readonly hardware: string,
    readonly deviceid: string,
    private readonly history: History,
  ) {}

  async getKey(api: Client): Promise<void> {
    const { hardware, deviceid } = this;
    this.key = (await api.ok<{ key: string }>('POST device/key', { hardware, deviceid })).key;
  }

  async visit(replica: Life, installs: boolean): Promise<void> {
    this.isBusy = true;
    await this.follow(replica, installs).finally(() => (this.isBusy = false));
  }

  private async follow(replica: Life, installs: boolean): Promise<void> {
    const { hardware, deviceid, installed } = this;
    const links = (await this.ask(replica, ''))?._links;
    const link = links?.deploymentBase ?? links?.cancelAction;
    if (!link) return;
    const path = link.href.replace(/^.*(?=\/\w+\/\d+$)/, '');
    const sighting: Sighting = { device: `${hardware}/${deviceid}`, id: Number(path.split('/')[2]), at: now() };
    this.history.sightings.push(sighting);

    if (links?.deploymentBase) {
      const offered = (await this.ask(replica, path))?.deployment?.chunks[0]?.version;
      if (offered === undefined) return;
      sighting.version = offered;
      // From here on it is judged like an edge's offer.
      replica.record.polls.push({
        sentAt: sighting.at,
        endedAt: now(),
        hardware,
        deviceid,
        installed,
        status: 200,
        offered,
      });
      if (!installs) return;
    }
    sighting.closing = (await this.ask(replica, `${path}/feedback`, CLOSED)) ? 'acknowledged' : 'sent';
    if (sighting.closing === 'acknowledged') this.installed = sighting.version ?? installed;
  }

  /** Undefined unless it is a 200. */
  private async ask({ server, record }: Life, path: string, body?: string): Promise<Resource | undefined> {
    const response = await request<Resource | undefined>(
      `${server.updaterUrl}/${this.hardware}/controller/v1/${this.deviceid}${path}`,
      {
        method: body ? 'POST' : 'GET',
        headers: { authorization: `TargetToken ${this.key}`, 'content-type': 'application/json' },
        body,
        signal: AbortSignal.timeout(PATIENCE_MS),
      },
    ).catch(() => undefined);
    if (response?.status === 500)
      this.history.ddiFailures.push(`${record.name} failed on ${this.hardware}/${this.deviceid}${path}.`);
    return response?.status === 200 ? (response.body ?? {}) : undefined;
  }
}
