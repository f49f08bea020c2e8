import type { Labels } from '@pawl/protocol';
import { describeError } from '@pawl/text';
import { componentOf, type Failure, type State } from './lifecycle/index.ts';
import type { Ports } from './ports.ts';
import { reportWarning } from './server/reporting.ts';
import { withNotes } from './state/forgetting.ts';
import { runningVersions } from './state/inventory.ts';
import { FRESH_STATE, stateFile, type AgentState, type BadSet, type Named } from './state/state.ts';
import { labelWarnings } from './trial/version-check.ts';

export interface SlotStatus {
  name: string;
  /** Null if it isn't known. */
  version: string | null;
  state: State;
  accepted_seq: number | null;
  /** The image on its way in. */
  incoming: { version: string; size: number; downloaded: number } | null;
}

/** The output of `pawl-agent status`. Its fields are public. */
export interface Status {
  booted: string | null;
  slots: SlotStatus[];
  /** As the latest poll stated them. */
  labels: Labels;
  /** The health check's latest verdict outside a trial. Null if there is none. */
  healthy: boolean | null;
  unplanned_reboots: number;
  last_update: { images: Named[]; failure: Failure | null } | null;
  problem: Failure | null;
  bad: BadSet[];
  /** How many reports the server doesn't have yet. */
  waiting_reports: number;
  /** What needs the owner's eye, or kept this status from being complete. */
  warnings: string[];
}

/** Reads, and never writes, so it is safe beside a running agent. */
export async function readState(disk: Ports['disk']): Promise<{ state: AgentState; faults: string[] }> {
  const { value = FRESH_STATE, faults } = await stateFile(disk).load();
  return { state: (await withNotes(disk, value)).state, faults };
}

export async function readStatus({ disk, installer }: Pick<Ports, 'disk' | 'installer'>): Promise<Status> {
  const { state, faults: warnings } = await readState(disk);
  const board = await installer.inspect().catch((error: unknown) => void warnings.push(describeError(error)));
  const versions = board
    ? runningVersions(state, board)
    : new Map(Object.keys(state.store).map((slot) => [slot, undefined]));
  const { last_update: last, problem = null, bad } = state;
  return {
    booted: board?.booted ?? null,
    slots: [...versions].map(([slot, version]) => slotStatus(state, slot, version)),
    labels: state.labels ?? {},
    healthy: state.healthy ?? null,
    unplanned_reboots: state.crashes ?? 0,
    last_update: last ? { images: last.images, failure: last.failure ?? null } : null,
    problem,
    bad,
    waiting_reports: state.outbox?.length ?? 0,
    warnings: [
      ...warnings,
      ...(board ? labelWarnings(state, board) : []),
      reportWarning(state) ?? [],
      state.labels_problem ?? [],
    ].flat(),
  };
}

function slotStatus({ store, accepted }: AgentState, name: string, version: string | undefined): SlotStatus {
  const { state = 'READY', second, written = 0 } = componentOf(store, name) ?? {};
  const isIncoming = second && ['WRITING', 'CANDIDATE', 'STAGED'].includes(state);
  return {
    name,
    version: version ?? null,
    state,
    accepted_seq: accepted[name] ?? null,
    incoming: isIncoming
      ? { version: second.version, size: second.size, downloaded: state === 'WRITING' ? written : second.size }
      : null,
  };
}
