import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { History } from './history.ts';
import type { Run } from './run.ts';

/** How much a run exercised. */
export function tally({ commands, edges, faults, log, reports, sightings }: History): Record<string, number> {
  const polls = edges.flatMap((edge) => edge.polls);
  return {
    faults: faults.length,
    events: log.length,
    commands: commands.filter(({ acknowledgedAt }) => acknowledgedAt !== undefined).length,
    repeated: commands.filter(({ attempts }) => attempts.length > 1).length,
    late: commands.filter(({ attempts, acknowledgedAt = Infinity }) =>
      attempts.some(({ endedAt }) => endedAt > acknowledgedAt),
    ).length,
    offers: polls.filter(({ status }) => status === 200).length,
    holds: polls.filter(({ status }) => status === 204).length,
    reports: reports.length,
    actions: new Set(sightings.map(({ id }) => id)).size,
  };
}

/** Keeps a failed run's history and every process's output, and gives their folder. */
export function saveRun({ history, output }: Run): string {
  const folder = mkdtempSync(join(tmpdir(), `pawl-faults-${history.seed}-`));
  writeFileSync(join(folder, 'history.json'), JSON.stringify(history));
  for (const [name, text] of Object.entries(output)) writeFileSync(join(folder, `${name}.log`), text);
  return folder;
}
