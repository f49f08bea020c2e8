import { isDeepStrictEqual } from 'node:util';
import { BadLog, Chain } from '@pawl/events';
import { checkActions } from './check-actions.ts';
import { checkAnswers, checkDowngrades, describePoll, Oracle } from './check-answers.ts';
import { checkCommands, placeCommands } from './check-commands.ts';
import { checkReports } from './check-reports.ts';
import type { CutOff, History, Restore, Violation } from './history.ts';

/** Every way in which a recorded run breaks Pawl's promises. It reads nothing but the history. */
export function check(history: History): Violation[] {
  const { placed, lost } = placeCommands(history);
  return [
    ...checkRecovery(history),
    ...checkChain(history),
    ...checkCommands(history, placed, lost),
    ...checkReports(history),
    ...checkActions(history),
    ...checkViews(history),
    ...history.edges.flatMap((edge) => [...checkAnswers(history, edge, placed), ...checkDowngrades(history, edge)]),
    ...checkCutOffs(history),
    ...history.restores.flatMap((restore) => [...checkRestore(history, restore)]),
  ];
}

function* checkRecovery({ faults, mishaps, edges, log }: History): Generator<Violation> {
  for (const detail of mishaps) yield { property: 'no-recovery', detail };
  for (const { name, recoveredAt } of faults) {
    if (recoveredAt === undefined) yield { property: 'no-recovery', detail: `Pawl never recovered from "${name}".` };
  }
  const head = new Oracle(log).advanceTo(log.length);
  for (const edge of edges) {
    for (const poll of edge.lastPolls?.filter((one) => !head.agreesWith(one)) ?? []) {
      yield { property: 'no-recovery', detail: `${describePoll(edge, poll)}, which is not the answer at the head.` };
    }
  }
}

function* checkChain({ log, copy }: History): Generator<Violation> {
  const chain = new Chain();
  try {
    for (const event of log) chain.add(event);
  } catch (error) {
    if (!(error instanceof BadLog)) throw error;
    yield { property: 'command-lost', detail: error.message };
  }
  const hashes = log.map(({ hash }) => hash);
  if (new Set(copy).size < copy.length) yield { property: 'applied-twice', detail: 'JetStream has an event twice.' };
  else if (!isDeepStrictEqual(copy, hashes))
    yield { property: 'no-recovery', detail: 'JetStream differs from the log.' };
}

function* checkViews({ views, log }: History): Generator<Violation> {
  for (const { hardware, firmware, rolloutRecords, devicesListed, devicesCounted } of views) {
    const events = log.filter(({ data }) => 'hardware' in data && data.hardware === hardware);
    const count = (prefix: string): number => events.filter(({ type }) => type.startsWith(prefix)).length;
    const tallies: [string, number, number][] = [
      ['sound images', firmware.length, count('firmware.registered')],
      ['rollout records', rolloutRecords, count('rollout.')],
      ['devices in its counts', devicesCounted, devicesListed],
    ];
    for (const [what, found, due] of tallies) {
      if (found === due) continue;
      const property = found > due ? 'applied-twice' : 'command-lost';
      yield { property, detail: `${hardware} has ${found} ${what}, and not ${due}.` };
    }
  }
}

function* checkCutOffs(history: History): Generator<Violation> {
  for (const answer of history.cutOffs.flatMap((span) => answersWithoutProof(history, span))) {
    yield { property: 'wrong-answer', detail: `${answer}, though it had been cut off for too long to know.` };
  }
}

/** Until it is recovered, a restored log must take nothing, must say why, and must come to hold devices on every edge. */
function* checkRestore(history: History, { from, until }: Restore): Generator<Violation> {
  const isWithin = ({ sentAt, endedAt }: { sentAt: number; endedAt: number }): boolean =>
    sentAt > from && endedAt < until;
  const attempts = history.commands.flatMap((command) => command.attempts.filter(isWithin));
  if (attempts.some(({ status }) => status >= 200 && status < 300)) {
    yield { property: 'restore-unnoticed', detail: 'A restored log took a command.' };
  }
  if (!attempts.some(({ code }) => code === 'log-behind')) {
    yield { property: 'restore-unnoticed', detail: 'No command was told that the log is behind.' };
  }
  for (const answer of answersWithoutProof(history, { from, until })) {
    yield { property: 'restore-unnoticed', detail: `${answer}, and did not hold it.` };
  }
}

/** Nothing vouches for an edge during `span`, so once its last proof has run out it may only hold. Gives each one's first lapse. */
function answersWithoutProof({ edges, maxStalenessMs }: History, span: CutOff): string[] {
  const { from, until } = span;
  return edges.flatMap((edge) => {
    if (span.edge !== undefined && span.edge !== edge.name) return [];
    const lapse = edge.polls.find(
      ({ sentAt, endedAt, status }) => sentAt > from + maxStalenessMs && endedAt < until && ![0, 204].includes(status),
    );
    return lapse ? [describePoll(edge, lapse)] : [];
  });
}
