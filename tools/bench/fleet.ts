import type { Client, Sandbox } from '@pawl/test-servers';
import { percentile, type Figure } from './figure.ts';
import { hardware, idOf, knownFleet } from './known-fleet.ts';

const DEVICES = 1_000_000;

/** The fleet service's queries, on a million devices. */
export async function fleet(sandbox: Sandbox): Promise<Figure[]> {
  const { api, rollout_id } = await knownFleet(sandbox, DEVICES);
  return timeQueries(api, rollout_id, 20);
}

export async function timeQueries(api: Client, rollout_id: number, repeats: number): Promise<Figure[]> {
  const device = { hardware, deviceid: idOf(777) };
  const page = { hardware, results: 100 };
  const attempts = { rollout_id, results: 100 };
  const queries: [string, string, Record<string, string | number | boolean>][] = [
    ["A rollout's funnel", 'fleet/rollout', { rollout_id }],
    ['A funnel with a selector', 'fleet/rollout', { rollout_id, only: 'region=eu' }],
    ['A dry run', 'fleet/impact', { rollout_id, percent: 100 }],
    ['The spread of labels', 'fleet/labels', { hardware }],
    ['A count with a selector', 'fleet/count', { hardware, only: 'region=eu' }],
    ['The spread of versions', 'fleet/versions', { hardware }],
    ['One device', 'fleet/devices', device],
    ['100 devices from the middle', 'fleet/devices', { ...page, after: '8' }],
    ['100 devices on a common version', 'fleet/devices', { ...page, version: '1' }],
    ['100 devices on a rare version', 'fleet/devices', { ...page, version: 'rare' }],
    ['100 devices with common labels', 'fleet/devices', { ...page, only: 'region=eu,rev=c' }],
    ['Devices with a label that none has', 'fleet/devices', { ...page, only: 'rev=none' }],
    ['Shared ids', 'fleet/devices', { ...page, shared_id: true }],
    ['100 devices that failed', 'fleet/attempts', { ...attempts, stage: 'failed' }],
    ['100 that failed, with a selector', 'fleet/attempts', { ...attempts, stage: 'failed', only: 'region=eu' }],
    ['100 devices that are silent', 'fleet/attempts', { ...attempts, stage: 'silent' }],
    ['Failures in groups', 'fleet/failures', { rollout_id }],
    ["A device's timeline", 'fleet/timeline', device],
    ['An explanation', 'fleet/explain', { ...device, slot: 'rootfs' }],
  ];
  const yardstick = percentile(await timings(repeats, () => api.ok('GET hardware/list')), 50);
  const figures: Figure[] = [];
  for (const [what, path, query] of queries) {
    const times = await timings(repeats, () => api.ok(`GET ${path}`, query));
    const [median, slowest] = [percentile(times, 50), percentile(times, 100)];
    const value = `${median.toFixed(0)} ms (${(median / yardstick).toFixed(0)} × listing hardware), at worst ${slowest.toFixed(0)}`;
    figures.push({ what, value, goal: { text: 'under 200 ms', isMet: slowest < 200 } });
  }
  return figures;
}

async function timings(repeats: number, query: () => Promise<unknown>): Promise<number[]> {
  const times = [];
  for (let repeat = 0; repeat < repeats; repeat++) {
    const start = performance.now();
    await query();
    times.push(performance.now() - start);
  }
  return times;
}
