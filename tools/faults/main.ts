// npm run faults -- [--seed N]… [--rounds N] [--outage SECONDS] [--only PATTERN] [--short | --planted]
import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { check } from './checker.ts';
import { FAULTS, SHORT_RUN, type FaultKind } from './faults.ts';
import type { Violation } from './history.ts';
import { enterNamespaces, lackOf } from './machine.ts';
import { PLANTS } from './plants.ts';
import { saveRun, tally } from './report.ts';
import { runFaults, type Run } from './run.ts';

const VIOLATIONS_SHOWN = 20;

const { values: flags } = parseArgs({
  options: {
    seed: { type: 'string', multiple: true, default: [String(randomInt(1_000_000))] },
    rounds: { type: 'string', default: '1' },
    outage: { type: 'string', default: '12' },
    only: { type: 'string', default: '' },
    short: { type: 'boolean' },
    planted: { type: 'boolean' },
  },
});

await enterNamespaces();
const interruption = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interruption.abort());

for (const seed of flags.seed.map(Number)) {
  console.log(`Seed ${seed}`);
  if (flags.planted) {
    for (const plant of chosen(PLANTS)) {
      const run = await perform(seed, [plant]);
      const caught = check(run.history).filter(({ property }) => property === plant.breaks);
      if (caught.length > 0) show(caught.slice(0, 1));
      else fail(run, `The checker found no ${plant.breaks}.`);
    }
    continue;
  }
  // A deployment keeps its images in one place, so each place has a run of its own.
  for (const faults of Map.groupBy(chosen(flags.short ? SHORT_RUN : FAULTS), ({ images }) => images).values()) {
    const run = await perform(seed, Array.from({ length: Number(flags.rounds) }, () => faults).flat());
    const violations = check(run.history);
    console.log(JSON.stringify({ ...tally(run.history), violations: violations.length }));
    show(violations.slice(0, VIOLATIONS_SHOWN));
    if (violations.length > 0) fail(run, 'Pawl broke a promise.');
  }
}

/** Those that `--only` matches and this machine can give. */
function chosen<Kind extends FaultKind>(kinds: Kind[]): Kind[] {
  const matching = kinds.filter(({ name }) => new RegExp(flags.only).test(name));
  if (matching.length === 0)
    throw new Error(`No fault matches. There are: ${kinds.map(({ name }) => name).join(', ')}.`);
  return matching.filter(({ name, needs }) => {
    const lack = needs.map(lackOf).find(Boolean);
    if (lack) console.log(`  Skipped "${name}": ${lack}.`);
    return !lack;
  });
}

function perform(seed: number, faults: FaultKind[]): Promise<Run> {
  const seconds = (ms: number): string => `${(ms / 1000).toFixed(1).padStart(5)} s`;
  return runFaults({
    seed,
    faults,
    longestOutageMs: Number(flags.outage) * 1000,
    withReports: !flags.short,
    interrupted: interruption.signal,
    onRecovery({ name, startedAt, endedAt, recoveredAt }) {
      console.log(
        `  ${name.padEnd(44)} lasted ${seconds(endedAt - startedAt)}, then ${seconds(recoveredAt - endedAt)}`,
      );
    },
  }).finally(() => {
    if (interruption.signal.aborted) process.exit(130);
  });
}

function show(violations: Violation[]): void {
  for (const { property, detail } of violations) console.log(`  ${property}: ${detail}`);
}

function fail(run: Run, why: string): void {
  console.log(`${why} The history and each process's output are in ${saveRun(run)}`);
  process.exitCode = 1;
}
