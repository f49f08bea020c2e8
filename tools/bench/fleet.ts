import type { Sandbox } from '@pawl/test-servers';
import { percentile, type Figure } from './figure.ts';
import { hardware, idOf, knownFleet } from './known-fleet.ts';

const DEVICES = 1_000_000;
const REPEATS = 20;

/** The fleet service's queries, on a million devices. */
export async function fleet(sandbox: Sandbox): Promise<Figure[]> {
  const { api, rollout_id } = await knownFleet(sandbox, DEVICES);
  const device = { hardware, deviceid: idOf(777) };
  const page = { hardware, results: 100 };
  const queries: [string, string, Record<string, string | number | boolean>][] = [
    ["A rollout's funnel", 'fleet/rollout', { rollout_id }],
    ['A dry run', 'fleet/impact', { rollout_id, percent: 100 }],
    ['The spread of versions', 'fleet/versions', { hardware }],
    ['One device', 'fleet/devices', device],
    ['100 devices from the middle', 'fleet/devices', { ...page, after: '8' }],
    ['100 devices on a common version', 'fleet/devices', { ...page, version: '1' }],
    ['100 devices on a rare version', 'fleet/devices', { ...page, version: 'rare' }],
    ['Shared ids', 'fleet/devices', { ...page, shared_id: true }],
    ['100 devices that failed', 'fleet/attempts', { rollout_id, stage: 'failed', results: 100 }],
    ['An explanation', 'fleet/explain', { ...device, slot: 'rootfs' }],
  ];
  const yardstick = percentile(await timings(() => api.ok('GET hardware/list')), 50);
  const figures: Figure[] = [];
  for (const [what, path, query] of queries) {
    const times = await timings(() => api.ok(`GET ${path}`, query));
    const [median, slowest] = [percentile(times, 50), percentile(times, 100)];
    const value = `${median.toFixed(0)} ms (${(median / yardstick).toFixed(0)} × listing hardware), at worst ${slowest.toFixed(0)}`;
    figures.push({ what, value, goal: { text: 'under 200 ms', isMet: slowest < 200 } });
  }
  return figures;
}

async function timings(query: () => Promise<unknown>): Promise<number[]> {
  const times = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const start = performance.now();
    await query();
    times.push(performance.now() - start);
  }
  return times;
}
