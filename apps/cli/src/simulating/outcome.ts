import { routes, type RolloutFunnel } from '@pawl/api';
import { SLOT, type DeviceView } from '@pawl/simulator';
import type { Api } from './api.ts';
import type { Standing } from './standing.ts';

const EXAMPLES = 5;

type Evidence = NonNullable<Standing['plan']['evidence']>;

/** It has what the guard blamed for a stop, if anything, and the commands that let the rest go on. */
export interface Outcome extends Pick<Evidence, 'slice' | 'late_fault' | 'commands'> {
  hardware: string;
  rollout_id: number;
  state: Standing['plan']['state'];
  detail: string;
  percent: number;
  funnel: RolloutFunnel;
  /** A few ids of each kind. */
  devices: Record<'failed' | 'silent' | 'updated' | 'not_reached', string[]>;
  /** What really happened to the devices, to hold against the funnel. */
  simulated: Record<'devices' | 'updated' | 'bricked' | 'late_faults' | 'power_cuts' | 'spoilt_requests', number>;
}

export async function outcomeOf(api: Api, { funnel, plan }: Standing, census: DeviceView[]): Promise<Outcome> {
  const { hardware, rollout_id, percent, version } = funnel;
  const attempts = await api.list(routes.rolloutAttempts, { rollout_id });
  const stages = new Map(attempts.map(({ deviceid, stage }) => [deviceid, stage]));
  const examples = (stage: string | undefined): string[] =>
    census.flatMap(({ deviceid }) => (stages.get(deviceid) === stage ? [deviceid] : [])).slice(0, EXAMPLES);
  const devices = {
    failed: examples('failed'),
    silent: examples('silent'),
    updated: examples('updated'),
    not_reached: examples(undefined),
  };

  const total = (count: (device: DeviceView) => number | boolean): number =>
    census.reduce((sum, device) => sum + Number(count(device)), 0);
  const simulated = {
    devices: census.length,
    updated: total((device) => device.version === version),
    bricked: total((device) => device.version === undefined),
    late_faults: total((device) => device.hadLateFault),
    power_cuts: total((device) => device.powerCuts),
    spoilt_requests: total((device) => device.linkMishaps),
  };

  const { state, detail } = plan;
  const { slice, late_fault, commands } = plan.evidence ?? {};
  return { hardware, rollout_id, state, detail, slice, late_fault, commands, percent, funnel, devices, simulated };
}

/** Asks about the device with the most to tell. */
export function explainCommand({ hardware, devices }: Outcome): string {
  const [deviceid = 'ID'] = Object.values(devices).flat();
  return `explain --hardware ${hardware} --deviceid ${deviceid} --slot ${SLOT}`;
}

export function describeOutcome(outcome: Outcome): string[] {
  const { hardware, rollout_id, state, detail, funnel, devices, simulated } = outcome;
  const counts = { ...funnel, not_reached: simulated.devices - funnel.offered };
  const kinds = (['updated', 'failed', 'silent', 'not_reached'] as const).filter((kind) => counts[kind] > 0);
  const row = (count: number, what: string, remark: string): string =>
    `${String(count).padStart(7)} ${what.padEnd(12)} ${remark}`;
  const reasons = funnel.reasons.filter(({ failed }) => failed).map(({ reason, devices }) => `${reason} (${devices})`);
  return [
    `Rollout ${rollout_id} on ${hardware}: ${state}. ${detail}`,
    '',
    ...kinds.map((kind) =>
      row(counts[kind], kind.replace('_', ' '), `such as ${devices[kind].slice(0, 3).join(', ')}`),
    ),
    '',
    ...(reasons.length > 0 ? [`Failures: ${reasons.join(', ')}`] : []),
  ];
}
