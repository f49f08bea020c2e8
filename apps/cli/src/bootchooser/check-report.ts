// Puts what the search found into words, and into a scenario that `run` replays.
import {
  failingIn,
  SEARCH_LIMIT,
  type BootResult,
  type Breakage,
  type Scenario,
  type SearchResult,
  type Step,
  type Verdict,
} from '@pawl/bootchooser';
import type { BoardSettings } from './board-settings.ts';

export interface CheckReport extends Scenario {
  verdict: Verdict;
  summary: string;
  advice?: string;
  warnings: string[];
  boots: (Scenario['boots'][number] & BootResult & { note: string })[];
}

const DEFECTS: Record<Breakage['defect'], string> = {
  unloadable: "can't be loaded",
  hangs: 'hangs',
  reboots: 'reboots itself',
};

export function checkReport(board: BoardSettings, found: SearchResult): CheckReport {
  const { config, initial, warnings } = board;
  const isCutShort = !found.isComplete && found.run.length > 0;
  return {
    verdict: found.verdict,
    summary: summary(board, found),
    advice: advice(board, found),
    warnings: isCutShort ? [...warnings, 'The search met its limit, so there may be a shorter run.'] : warnings,
    config,
    initial,
    boots: found.run.map((step, index) => ({
      note: `${whatStarts(step)}${whatFollows(board, step)}.`,
      write: hasWritten(found.run[index - 1]) ? { targets: step.from.state.targets } : null,
      reset_reason: step.from.reset_reason,
      failing: failingIn(step.from),
      ...step.result,
    })),
  };
}

export function reportLines({ summary, boots, advice, warnings }: CheckReport): string[] {
  return [
    summary,
    ...boots.map(({ reset_reason, note }, index) => `  Boot ${index + 1} (${String(reset_reason)}): ${note}`),
    ...(advice ? [advice] : []),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
}

function summary({ recovery }: BoardSettings, { verdict, run, loopStart = 0 }: SearchResult): string {
  const repeats =
    loopStart + 1 === run.length ? `boot ${run.length} repeats` : `boots ${loopStart + 1} to ${run.length} repeat`;
  const orRecovery = recovery === undefined ? '' : ` or ${recovery}`;
  return {
    unbootable: `Unbootable: boot ${run.length} starts nothing, and no power cycle changes that.`,
    looping: `Looping: ${repeats} for ever, and no working system comes up.`,
    stalling: `Stalling: the board always comes back, but after boot ${run.length} someone has to cycle its power.`,
    sound: `Sound: through power cuts, watchdog resets and a broken target, the board reaches a working target${orRecovery}.`,
    undecided: `Undecided: the search met its limit of ${SEARCH_LIMIT} boot attempts. Check with fewer attempts or targets.`,
  }[verdict];
}

function advice({ config, initial }: BoardSettings, { verdict, run }: SearchResult): string | undefined {
  const last = run.at(-1);
  if (!last) return undefined;
  if (initial.attempts_locked && last.from.broken)
    return 'Unlock the attempts: while they are locked, nothing falls back.';
  if (verdict === 'looping') {
    if (last.sequel === 'reboots' && config.reset_attempts.includes('reset')) {
      return 'Take "reset" out of bootchooser.reset_attempts: it gives a target that reboots itself its attempts back.';
    }
    return 'The resets revive the broken target alone. Keep the other enabled, or take "all-zero" out of bootchooser.reset_attempts.';
  }
  if (last.result.outcome === 'failed') return 'Set bootchooser.retry=1, so that barebox goes on to the next target.';
  return 'Name a recovery system after bootchooser, as in boot.default="bootchooser recovery".';
}

function hasWritten(step: Step | undefined): boolean {
  return step?.sequel === 'marked-good' || step?.sequel === 'bad-update';
}

function whatStarts({ result: { tried, outcome } }: Step): string {
  const last = String(tried.at(-1));
  const failed = [...new Set(outcome === 'started' ? tried.slice(0, -1) : tried)].join(' and ');
  const spent = failed && `${failed} can't be loaded and uses up its attempts. `;
  return {
    started: `${spent}${last} starts`,
    failed: `${last} can't be loaded, and retry is off`,
    'no-target': `${spent}No target is left`,
    endless: `${last} can't be loaded, and barebox retries it without end`,
  }[outcome];
}

function whatFollows({ recovery }: BoardSettings, { sequel, result, to: { broken } }: Step): string {
  const update = broken && `${broken.target} primary, with an image that ${DEFECTS[broken.defect]}`;
  return {
    'marked-good': ' and is marked good',
    'bad-update': ` and is marked good. An update makes ${String(update)}`,
    'power-cut': ', but the power is cut before it is marked good',
    watchdog: ', but the watchdog fires before it is marked good',
    hangs: ', but it is broken and hangs until the watchdog fires',
    reboots: ', but it is broken and reboots itself',
    recovery: `, so ${String(recovery)} starts`,
    stuck: result.outcome === 'endless' ? '' : ', so the board stays in barebox',
  }[sequel];
}
