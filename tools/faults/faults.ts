import type { Setup } from './deployment.ts';
import { CLOCK_FAULTS, DISK_FAULTS, fillImageFolder } from './host-faults.ts';
import type { Need } from './machine.ts';
import { NETWORK_FAULTS } from './network-faults.ts';
import { FAILOVERS, loseWriter, restorePostgres } from './postgres-faults.ts';
import { PROCESS_FAULTS } from './process-faults.ts';
import type { Injection, Injections } from './scene.ts';

/** Longer than a NATS request (2 s), the edges' staleness limit (3 s) and a frozen holder's lock (5 s). */
const PAST_TIMEOUTS_MS = 6000;

export interface FaultKind extends Setup {
  name: string;
  inject: Injection;
  /** The least that it lasts. */
  shortestMs?: number;
}

function kinds(injections: Injections, needs: Need[] = [], images: Setup['images'] = 's3'): FaultKind[] {
  return Object.entries(injections).map(([name, inject]) => ({ name, inject, needs, images }));
}

export const FAULTS: FaultKind[] = [
  ...kinds({ ...PROCESS_FAULTS, 'restore Postgres': restorePostgres }),
  ...kinds({ ...NETWORK_FAULTS, ...FAILOVERS, 'lose a writer in mid-statement': loseWriter }, ['network']),
  ...kinds(DISK_FAULTS, ['disks']).map((kind) => ({ ...kind, shortestMs: PAST_TIMEOUTS_MS })),
  ...kinds({ 'fill the image folder': fillImageFolder }, ['disks'], 'folder'),
  ...kinds(CLOCK_FAULTS, ['clocks']),
];

/** For the system tests: one of each kind that is over in seconds, with the least that it lasts. */
const SHORT: Record<string, number> = {
  'kill planner-1': 0,
  'kill edge-1': 0,
  'freeze planner-2': PAST_TIMEOUTS_MS,
  'kill Postgres': PAST_TIMEOUTS_MS,
  'kill radosgw': 0,
  'kill the NATS leader': 0,
  'wipe all of NATS': 0,
  'restore Postgres': 0,
  'drop from NATS to edge-1': 0,
  'put the clock of planner-1 back': 0,
};

export const SHORT_RUN = FAULTS.filter(({ name }) => name in SHORT).map((kind) => ({
  ...kind,
  shortestMs: SHORT[kind.name],
}));
