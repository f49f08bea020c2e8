import { classOfFailure, type Report } from '@pawl/protocol';

export const STAGES = ['offered', 'downloading', 'in_trial', 'updated', 'failed'] as const;

export type Stage = (typeof STAGES)[number];

/** One device's way through one rollout. There is one for each pair, so no device counts twice. */
export interface Attempt {
  stage: Stage;
  /** Why it failed, or what keeps it from going on; else empty. */
  reason: string;
  detail: string;
  /** The last lines of RAUC or of the health check, if it sent any. */
  output: string;
  /** The last report that counted. */
  instance: string;
  seq: number;
  /** When the edge last heard of this attempt, in Unix milliseconds. */
  heard_at: number;
  /** The most that any of its reports says it has fetched, or null if none says. */
  fetched_bytes: number | null;
}

/** Edges' clocks differ a little, so a poll that seems to follow a report by less may have come before it. */
const CLOCK_SKEW_MS = 2000;

const STAGE_IN: Record<Report['state'], Stage> = {
  READY: 'offered',
  WRITING: 'downloading',
  CANDIDATE: 'downloading',
  STAGED: 'in_trial',
  TRIAL: 'in_trial',
  UPDATED: 'updated',
  REJECTED: 'failed',
  FAILED: 'failed',
};

export function newAttempt(at: number): Attempt {
  return {
    stage: 'offered',
    reason: '',
    detail: '',
    output: '',
    instance: '',
    seq: 0,
    heard_at: at,
    fetched_bytes: null,
  };
}

export function afterReport(attempt: Attempt, instance: string, report: Report, at: number): Attempt {
  return withFetched(withStage(attempt, instance, report, at), report);
}

/**
 * The highest count stands, whichever instance gave it, so no order of reports counts a byte twice. Adding up
 * instances would take a list of them all, since two devices that share an id take turns.
 */
function withFetched(attempt: Attempt, { fetched_bytes }: Report): Attempt {
  const isHigher = fetched_bytes !== undefined && fetched_bytes > (attempt.fetched_bytes ?? -1);
  return isHigher ? { ...attempt, fetched_bytes } : attempt;
}

function withStage(attempt: Attempt, instance: string, report: Report, at: number): Attempt {
  const isStale =
    instance === attempt.instance ? report.seq <= attempt.seq : attempt.instance !== '' && at < attempt.heard_at;
  const stage = stageOf(report);
  if (isStale) {
    // A failure that its own retry has overtaken on the way still counts.
    const isOpen = attempt.stage === 'downloading' || attempt.stage === 'in_trial';
    return stage === 'failed' && isOpen && instance === attempt.instance
      ? { ...attempt, stage, ...causeOf(report, attempt) }
      : attempt;
  }

  const heard = { instance, seq: report.seq, heard_at: Math.max(at, attempt.heard_at) };
  if (report.state === 'READY' && !report.failure) return { ...attempt, ...heard };
  // A retry doesn't hide a failure: only a success takes it back.
  if (attempt.stage === 'failed' && stage !== 'updated' && stage !== 'failed') return { ...attempt, ...heard };
  return { ...attempt, ...heard, stage, ...causeOf(report, attempt) };
}

/** An agent may tell of one failure twice, and send its output once. */
function causeOf({ failure }: Report, earlier: Attempt): Pick<Attempt, 'reason' | 'detail' | 'output'> {
  const output = failure?.output ?? (failure?.reason === earlier.reason ? earlier.output : '');
  return { reason: failure?.reason ?? '', detail: failure?.detail ?? '', output };
}

/** `runsIt` is false if the device was offered the firmware. `reports` is false for a device with no agent. */
export function afterPoll(
  attempt: Attempt,
  { runsIt, reports }: { runsIt: boolean; reports: boolean },
  at: number,
): Attempt {
  if (runsIt) {
    // An agent names new firmware during its trial too, so only its report is a success.
    if (!reports && attempt.stage === 'offered')
      return { ...newAttempt(at), stage: 'updated', fetched_bytes: attempt.fetched_bytes };
    return attempt.stage === 'in_trial' ? { ...attempt, heard_at: Math.max(at, attempt.heard_at) } : attempt;
  }
  if ((attempt.stage !== 'updated' && attempt.stage !== 'in_trial') || at < attempt.heard_at + CLOCK_SKEW_MS)
    return attempt;
  return {
    ...attempt,
    stage: 'offered',
    reason: 'REVERTED',
    detail: 'It runs another version again.',
    output: '',
    heard_at: at,
  };
}

function stageOf({ state, failure }: Report): Stage {
  const { countsAsFailed } = classOfFailure(failure?.reason ?? '');
  if (countsAsFailed === 'always') return 'failed';
  return countsAsFailed === 'never' && STAGE_IN[state] === 'failed' ? 'offered' : STAGE_IN[state];
}
