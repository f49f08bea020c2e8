import type { RolloutFunnel } from '@pawl/api';
import { eventually, request } from '@pawl/test-servers';
import type { Installation, Version } from './installation.ts';
import { Load } from './load.ts';

/** What docs/guides/kubernetes.md promises of the default chart. */
const MOST_CONNECTIONS = 40;
const DEVICES = 40;

export interface Stage {
  pawl: Installation;
  current: Version;
  last: Version;
  /** Prints a line on how it went, with what `work` has to say. */
  step: (name: string, work: () => Promise<unknown>) => Promise<void>;
}

async function install({ pawl, current, step }: Stage): Promise<void> {
  const load = new Load(pawl.api);
  await step('Install the chart', () => pawl.deploy(current));
  await step('Update a simulated fleet', () => updateFleet(pawl, current));
  await load.prepare();
  await step('Delete a pod of each service', () => load.during(() => pawl.deleteOnePodOfEach()));
  await step('Replace every pod', () => load.during(() => pawl.deploy(current, 'defaults.podLabels.turn=second')));
  const peak = Math.max(...pawl.backends.connectionCounts());
  if (peak > MOST_CONNECTIONS) throw new Error(`Postgres had ${peak} connections, more than ${MOST_CONNECTIONS}.`);
  await step("Serve hawkBit's device API", () => serveHawkbit(pawl, current));
}

async function upgrade({ pawl, current, last, step }: Stage): Promise<void> {
  const load = new Load(pawl.api);
  await step('Install the last release', () => pawl.deploy(last));
  await load.prepare();
  await step('Upgrade', () => load.during(() => pawl.deploy(current)));
  await pawl.requireImage(current);
  await step('Update a simulated fleet', () => updateFleet(pawl, last));
  await step('Roll back', () => load.during(() => pawl.rollBack()));
  await pawl.requireImage(last);
  await step('Update a simulated fleet', () => updateFleet(pawl, last));
}

/** Agents of that version poll, download from S3, reboot and report, while a plan expands their rollout. */
async function updateFleet(pawl: Installation, version: Version): Promise<string> {
  const output = await pawl.pawl(version, 'simulate', '--devices', String(DEVICES), '--json');
  const { state, funnel } = JSON.parse(output) as { state: string; funnel: RolloutFunnel };
  if (state !== 'done' || funnel.updated !== DEVICES) throw new Error(`Not every device was updated:\n${output}`);
  return `${DEVICES} devices`;
}

/** Uses both of the service's ports, and the link that it gives. */
async function serveHawkbit(pawl: Installation, version: Version): Promise<void> {
  const { api } = pawl;
  const [hardware, deviceid, tenant] = ['legacy', 'unit', 'DEFAULT'];
  await pawl.deploy(version, 'defaults.podLabels.turn=second', 'hawkbit.enabled=true', `hawkbit.tenants={${tenant}}`);
  await api.ok('POST hardware/create', { hardware });
  await api.rollOut({ hardware, version: '1' }, 100);
  await eventually(() => api.ok('POST hawkbit/enable', { hardware, tenant }));
  const { key } = await api.ok<{ key: string }>('POST device/key', { hardware, deviceid });
  const get = async <Body>(url: string): Promise<Body> => {
    const { status, body, bytes } = await request<Body>(url, { headers: { authorization: `TargetToken ${key}` } });
    if (status !== 200) throw new Error(`${url} answered ${status}: ${String(bytes)}`);
    return body;
  };
  await eventually(async () => {
    const poll = `${api.server.updaterUrl}/${tenant}/controller/v1/${deviceid}`;
    const { _links } = await get<{ _links?: { deploymentBase?: { href: string } } }>(poll);
    if (!_links?.deploymentBase) throw new Error(`The poll offers nothing: ${JSON.stringify(_links)}`);
    await get(_links.deploymentBase.href);
  });
}

export const SCENARIOS: Record<string, (stage: Stage) => Promise<void>> = { install, upgrade };
