import { findWorstRun, runScenario } from '@pawl/bootchooser';
import { boardSettings } from './board-settings.ts';
import { checkReport, reportLines } from './check-report.ts';
import { parseScenario } from './schemas.ts';
import { parseVariables } from './variables.ts';

const RECOVERY = 'boot.default=bootchooser rescue';

function check(...settings) {
  const lines = ['targets=A B', 'state_prefix=state', ...settings].map((line) =>
    line === RECOVERY ? line : `bootchooser.${line}`,
  );
  const board = boardSettings(parseVariables(lines.join('\n'), 'env'), 'env');
  return checkReport(board, findWorstRun(board));
}

it('tells how a board becomes unbootable', () => {
  expect(reportLines(check('retry=1', 'default_attempts=1'))).toEqual([
    'Unbootable: boot 2 starts nothing, and no power cycle changes that.',
    "  Boot 1 (POR): A can't be loaded and uses up its attempts. B starts, but the power is cut before it is marked good.",
    '  Boot 2 (POR): No target is left, so the board stays in barebox.',
    'Name a recovery system after bootchooser, as in boot.default="bootchooser recovery".',
  ]);
});

it('tells how an update starts a loop', () => {
  expect(reportLines(check('B.default_priority=0', 'reset_attempts=reset all-zero'))).toEqual([
    'Looping: boot 3 repeats for ever, and no working system comes up.',
    '  Boot 1 (POR): A starts and is marked good. An update makes B primary, with an image that reboots itself.',
    '  Boot 2 (RST): B starts, but it is broken and reboots itself.',
    '  Boot 3 (RST): B starts, but it is broken and reboots itself.',
    expect.stringContaining('Take "reset" out'),
  ]);
});

it.each([
  [['retry=1'], 'Name a recovery'],
  [['reset_attempts=power-on'], 'retry=1'],
  [['retry=1', 'attempts_locked=1'], 'Unlock'],
  [['B.default_priority=0', 'reset_attempts=reset all-zero'], '"reset"'],
  [['reset_attempts=all-zero', 'disable_on_zero_attempts=1', RECOVERY], 'revive the broken target'],
])('gives advice, and a run that replays, for %j', (settings, advice) => {
  const report = JSON.parse(JSON.stringify(check(...settings)));
  expect(report.advice).toMatch(advice);
  expect(runScenario(parseScenario(report))).toEqual(
    report.boots.map(({ tried, outcome, state }) => ({ tried, outcome, state })),
  );
});
