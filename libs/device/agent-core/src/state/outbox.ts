// Reports wait in the state, so that each is saved in the same write as what it tells of.
import { REPORT_LIMITS, type Report } from '@pawl/protocol';
import { printable } from '@pawl/text';
import { withoutOutput } from '../failure.ts';
import { componentOf, type Failure, type FirmwareStore } from '../lifecycle/index.ts';
import type { AgentState, Image } from './state.ts';

/** A device that is offline for long keeps the newest. */
const MAX_WAITING = 96;
/**
 * For the output in all of them together. With so little, any request stays within the limit of a body, even that of an
 * older agent, which takes reports from here by their number alone.
 */
const MAX_OUTPUT_BYTES = 16 * 1024;

export interface Transition extends Omit<Report, 'seq'> {
  from: string;
  isCarried: boolean;
}

/** Cleaning up is left out: it says nothing that the verdict before it didn't. */
export function transitions(before: FirmwareStore<Image>, after: FirmwareStore<Image>): Transition[] {
  return Object.entries(after).flatMap(([slot, { state, active, second, failure }]) => {
    const from = componentOf(before, slot)?.state ?? 'READY';
    const image = ['TRIAL', 'REJECTED', 'UPDATED'].includes(state) ? active : second;
    if (state === from || state === 'READY' || !image) return [];
    return [{ slot, version: image.version, state, failure, from, isCarried: image.carried ?? false }];
  });
}

export function withReports(state: AgentState, news: Omit<Report, 'seq'>[]): Pick<AgentState, 'outbox' | 'reported'> {
  const { outbox = [], reported = 0, transfers } = state;
  const reports = news.map(({ slot, version, state: reached, failure }, index) => ({
    seq: reported + 1 + index,
    slot,
    version,
    state: reached,
    failure: failure && shortened(failure),
    ...(transfers?.[slot]?.version === version && {
      fetched_bytes: Math.min(transfers[slot].bytes, REPORT_LIMITS.fetchedBytes),
    }),
  }));
  return { outbox: withNewestOutput([...outbox, ...reports].slice(-MAX_WAITING)), reported: reported + reports.length };
}

function withNewestOutput(reports: Report[]): Report[] {
  let bytes = 0;
  return reports
    .toReversed()
    .map((report) => {
      if (report.failure?.output === undefined) return report;
      bytes += Buffer.byteLength(JSON.stringify(report.failure.output));
      return bytes > MAX_OUTPUT_BYTES ? { ...report, failure: withoutOutput(report.failure) } : report;
    })
    .reverse();
}

function shortened({ reason, detail, output }: Failure): Failure {
  // The cut may fall inside a character.
  return {
    reason,
    detail: printable(detail)
      .slice(0, REPORT_LIMITS.detailLength)
      .replace(/\p{Cs}/gu, ''),
    ...(output && { output }),
  };
}
