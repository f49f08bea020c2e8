import { hash } from 'node:crypto';
import type { Device, Firmware } from '@pawl/api';
import type { LoggedEvent } from '@pawl/events';
import { LogCopy } from '@pawl/jetstream';
import { eventually, request, type Client } from '@pawl/test-servers';
import { Oracle } from './check-answers.ts';
import { EDGES, type Deployment } from './deployment.ts';
import { poll } from './devices.ts';
import type { History, View } from './history.ts';
import type { Load } from './load.ts';

const ALL = { results: 1000 };

/** Writes into the history how things stand once the load has stopped. What never settles is recorded as it was last seen. */
export async function survey(deployment: Deployment, load: Load, history: History): Promise<void> {
  const { api, devices } = load;
  const settle = (look: () => Promise<boolean>): Promise<void> =>
    eventually(async () => {
      if (!(await look())) throw new Error('Not yet.');
    }).catch(() => undefined);

  await settle(async () => {
    const { status, bytes } = await api.send('GET log/export');
    if (status !== 200) return false;
    const lines = String(bytes).trim();
    history.log = lines.split('\n').map((line) => JSON.parse(line) as LoggedEvent);
    const copy = await Array.fromAsync(new LogCopy(deployment.backends.bus).after(0, 'skip'));
    history.copy = copy.map((event) => (event as LoggedEvent).hash);
    return history.copy.length === history.log.length;
  });

  const head = new Oracle(history.log).advanceTo(history.log.length);
  for (const life of EDGES.map((edge) => deployment.life(edge))) {
    await settle(async () => {
      life.record.lastPolls = await Promise.all(
        devices.map((device) => poll(api, life, device, history.maxStalenessMs)),
      );
      return life.record.lastPolls.every((one) => head.agreesWith(one));
    });
  }

  await load.reportsStored().catch(() => undefined);
  // Links into the image folder lead to the edge, whose port the catalog doesn't know here.
  const reach = (link: string): string =>
    deployment.backends.s3 ? link : link.replace(/^http:\/\/[^/]+/, deployment.life('edge-1').server.updaterUrl);
  for (const hardware of new Set(devices.map((device) => device.hardware))) {
    history.views.push(await eventually(() => viewOf(api, hardware, reach)));
  }
}

async function viewOf(api: Client, hardware: string, reach: (link: string) => string): Promise<View> {
  const list = async <Row>(path: string): Promise<Row[]> => {
    const rows: Row[] = [];
    for (let page: Row[] | undefined; !page || page.length === ALL.results; rows.push(...page)) {
      page = await api.ok<Row[]>(`GET ${path}`, { hardware, ...ALL, skip: rows.length });
    }
    return rows;
  };
  const firmware: string[] = [];
  for (const { version, download_url, content_sha256 } of await list<Firmware>('firmware/list')) {
    if (hash('sha256', (await request(reach(download_url))).bytes) === content_sha256) firmware.push(version);
  }

  // Telemetry may still be coming in, so the counts are read between two lists that agree.
  const countListed = async (): Promise<number> =>
    (await list<Device>('fleet/devices')).flatMap(({ slots }) => slots).length;
  const devicesListed = await countListed();
  const counts = await api.ok<{ devices: number }[]>('GET fleet/versions', { hardware });
  if (devicesListed === 0 || devicesListed !== (await countListed())) {
    throw new Error(`The fleet service has no steady list of ${hardware}.`);
  }
  return {
    hardware,
    firmware,
    rolloutRecords: (await list('rollout/history')).length,
    devicesListed,
    devicesCounted: counts.reduce((sum, { devices }) => sum + devices, 0),
  };
}
