import { setTimeout as sleep } from 'node:timers/promises';
import type { RolloutFunnel } from '@pawl/api';
import type { PollSeen } from '@pawl/events';
import { connectBus, TelemetryPublisher } from '@pawl/jetstream';
import type { Report } from '@pawl/reports';
import { bucketOf } from '@pawl/rules';
import { Client, type Sandbox } from '@pawl/test-servers';
import { percentile, type Figure } from './figure.ts';

const DEVICES = 1_000_000;
const REPORTING = 50_000;
const REPEATS = 20;
const hardware = 'board';

const idOf = (index: number): string => (Math.imul(index, 2_654_435_761) >>> 0).toString(16).padStart(8, '0');

/** A million devices, loaded through the real stream and consumer, with a rollout at 50%. */
export async function fleet(sandbox: Sandbox): Promise<Figure[]> {
  const nats = await sandbox.nats();
  const api = new Client(await sandbox.serve([], { PAWL_NATS_URL: nats.url }));
  await api.ok('POST hardware/create', { hardware });
  await api.rollOut({ hardware, version: '1' }, 100);
  const { id: rollout_id, seed } = await api.rollOut({ hardware, version: '2' }, 50);

  const bus = await connectBus(nats.url);
  sandbox.adopt({ stop: () => bus.close() });
  await publishFleet(new TelemetryPublisher(bus), rollout_id, seed);
  for (let counted = 0; counted < REPORTING; await sleep(1000)) {
    const { updated, failed, in_trial } = await api.ok<RolloutFunnel>('GET fleet/rollout', { rollout_id });
    counted = updated + failed + in_trial;
  }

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

async function publishFleet(telemetry: TelemetryPublisher, rollout_id: number, seed: string): Promise<void> {
  const reached: string[] = [];
  for (let start = 0; start < DEVICES; start += 500) {
    const polls = Array.from({ length: 500 }, (_, offset): PollSeen => {
      const deviceid = idOf(start + offset);
      const offered = bucketOf(deviceid, seed) < 50 ? rollout_id : undefined;
      if (offered) reached.push(deviceid);
      const slots = [{ slot: 'rootfs', installed: offset === 0 ? 'rare' : '1', offered }];
      return { hardware, deviceid, at: Date.now(), instance: 'a', slots };
    });
    await telemetry.publish('devices.polled', { polls, heard: [hardware] });
  }
  for (const [index, deviceid] of reached.slice(0, REPORTING).entries()) {
    const failure = index % 50 === 0 ? { reason: 'BOOT_FAILED', detail: '' } : undefined;
    const state: Report['state'] = failure ? 'FAILED' : index % 5 === 1 ? 'STAGED' : 'UPDATED';
    const reports = [{ seq: 1, slot: 'rootfs', version: '2', state, failure, rollout_id }];
    await telemetry.publish('devices.reported', { devices: [{ hardware, deviceid, instance: 'a', reports }] });
  }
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
