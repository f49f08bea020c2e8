import { setTimeout as sleep } from 'node:timers/promises';
import { routes, type Reply, type RolloutFunnel, type Routes } from '@pawl/api';
import { printable } from '@pawl/text';
import prettyBytes from 'pretty-bytes';
import { StorageClient } from '../client/storage-client.ts';
import { isForPeople, printJson, report, say } from '../terminal/output.ts';
import { mayPass } from '../uploading/retrying.ts';

const WATCH_EVERY_MS = 1000;
const BAR_WIDTH = 30;
const STAGES = ['eligible', 'offered', 'downloading', 'in_trial', 'updated', 'failed', 'silent'] as const;
const PERCENT = new Intl.NumberFormat('en', { style: 'percent', maximumSignificantDigits: 3 });

export type Status = RolloutFunnel & { plan: Reply<Routes['planStatus']> };

export async function showStatus({
  rolloutId,
  only,
  watch,
}: {
  rolloutId: number;
  only?: string;
  watch?: boolean;
}): Promise<void> {
  const client = new StorageClient();
  let status = await statusOf(client, rolloutId, only);
  if (!watch) return isForPeople() ? console.log(describe(status)) : printJson(status);

  for (let shown = ''; ; await sleep(WATCH_EVERY_MS)) {
    // When piped, one line of JSON for each change.
    const text = isForPeople() ? describe(status) : printable(JSON.stringify(status));
    if (text !== shown && isForPeople()) console.clear();
    if (text !== shown) console.log((shown = text));
    try {
      status = await statusOf(client, rolloutId, only);
    } catch (error) {
      if (!mayPass(error)) throw error;
      say((error as Error).message);
    }
  }
}

export async function showImpact(rollout_id: number, percent: number, only?: string): Promise<void> {
  const impact = await new StorageClient().call(routes.expandImpact, { rollout_id, percent, only });
  const devices = `${impact.estimated ? 'about ' : ''}${impact.devices} of ${impact.known_devices} known devices`;
  report(
    impact,
    `${only === undefined ? 'Expanding to' : 'Widening it at'} ${percent}% would send ${prettyBytes(impact.bytes)} to ${devices}. Nothing was changed.`,
  );
}

export async function statusOf(client: StorageClient, rollout_id: number, only?: string): Promise<Status> {
  const [funnel, plan] = await Promise.all([
    client.call(routes.rolloutFunnel, { rollout_id, only }),
    client.call(routes.planStatus, { rollout_id }),
  ]);
  return { ...funnel, plan };
}

/** The funnels of one rollout or of a set, and then their plan. */
export function describeStatus(...statuses: Status[]): string[] {
  const plan = statuses[0]?.plan;
  const funnels = statuses.flatMap((status, index) => [...(index > 0 ? [''] : []), ...describeFunnel(status)]);
  return [...funnels, ...(!plan || plan.state === 'none' ? [] : ['', `Plan: ${plan.detail}`])];
}

function describe(status: Status): string {
  return describeStatus(status).map(printable).join('\n');
}

function describeFunnel(status: RolloutFunnel): string[] {
  const { rollout_id, version, hardware, slot, branch, percent, reasons, fetched } = status;
  const bar = (count: number): string => '█'.repeat(Math.ceil((BAR_WIDTH * count) / Math.max(status.eligible, 1)));
  const row = (label: string, count: number, rest: string): string =>
    `  ${label.padEnd(22)}${String(count).padStart(8)}  ${rest}`.trimEnd();
  return [
    `Rollout ${rollout_id}: ${version} on ${hardware}/${slot}/${branch}, ${status.status} at ${percent}%${status.only ? ` of ${status.only}` : ''}`,
    '',
    ...STAGES.map((stage) => row(stage.replace('_', ' '), status[stage], bar(status[stage]))),
    ...(reasons.length > 0 ? [''] : []),
    ...reasons.map(({ reason, devices, failed }) => row(reason, devices, failed ? '' : '(not a failure)')),
    ...(fetched ? ['', ...describeCost(fetched)] : []),
  ];
}

function describeCost({ bytes, devices, mean_bytes, mean_share }: NonNullable<RolloutFunnel['fetched']>): string[] {
  const total = `Fetched: ${prettyBytes(bytes)}, reported by ${devices} ${devices === 1 ? 'device' : 'devices'}.`;
  if (mean_bytes === null || mean_share === null) return [total];
  return [total, `An update took ${prettyBytes(mean_bytes)} on average, ${PERCENT.format(mean_share)} of the image.`];
}
