import { boardSettings } from './board-settings.ts';
import { parseVariables } from './variables.ts';

const read = (...lines) => boardSettings(parseVariables(lines.join('\n'), 'env'), 'env');
const TARGETS = 'nv bootchooser.targets="A B"';
const STATE = 'nv bootchooser.state_prefix=state.bootstate';

it.each([
  'nv bootchooser.targets="A B"',
  "global bootchooser.targets='A B'",
  'nv "bootchooser.targets=A B"',
  'nv autoboot_timeout=1 bootchooser.targets="A B" user=me',
  'echo "it\'s #1"; nv bootchooser.targets="A B" # both; nv bootchooser.targets=C',
  'global.bootchooser.targets="A B"',
  'nv.bootchooser.targets=A B',
  '\tbootchooser.targets = A B  ',
  'bootchooser.targets: A B',
  '* bootchooser.targets: A B',
  '  bootchooser.targets: A B (type: string)',
])('reads %s', (line) => {
  expect(read(line).config.targets).toEqual([{ name: 'A' }, { name: 'B' }]);
});

it('reads every setting, and passes over the rest of a script', () => {
  expect(
    read(
      '#!/bin/sh',
      "# Don't set bootchooser.retry=0",
      'global linux.bootargs.base="quiet bootchooser.active=A"',
      'nv bootchooser.targets="A root.b"',
      STATE,
      'nv bootchooser.A.boot=mmc$n.0',
      'nv bootchooser.A.default_priority=0x15',
      'nv bootchooser.root.b.default_attempts=010',
      'nv bootchooser.default_priority=20 bootchooser.default_attempts=2',
      'bootchooser.reset_attempts: power-on all-zero (list: "power-on", "all-zero", "reset")',
      'nv bootchooser.reset_priorities=all-zero',
      'nv bootchooser.disable_on_zero_attempts=1',
      'nv bootchooser.retry=true',
      'nv boot.default="usb bootchooser rescue net"',
      'boot bootchooser',
    ),
  ).toMatchObject({
    config: {
      targets: [
        { name: 'A', default_priority: 21 },
        { name: 'root.b', default_attempts: 8 },
      ],
      default_priority: 20,
      default_attempts: 2,
      reset_attempts: ['power-on', 'all-zero'],
      reset_priorities: ['all-zero'],
      disable_on_zero_attempts: true,
      retry: true,
    },
    recovery: 'rescue',
    warnings: [],
  });
});

it.each(['bootchooser', 'usb bootchooser'])('sees no recovery in boot.default=%s', (entries) => {
  expect(read(TARGETS, `boot.default=${entries}`).recovery).toBeUndefined();
});

it('starts from the counters of a dump', () => {
  const dump = ['nv.bootchooser.A.priority=7', 'bootstate.B.remaining_attempts=1', 'state.bootstate.attempts_locked=1'];
  expect(read(TARGETS, ...dump).initial).toEqual({
    targets: { A: { priority: 7, remaining_attempts: 3 }, B: { priority: 1, remaining_attempts: 1 } },
    last_chosen: 0,
    attempts_locked: 1,
  });
});

it.each([
  [[TARGETS, STATE, 'nv bootchooser.retyr=1'], 'env, line 3: bootchooser.retyr is no setting'],
  [[TARGETS, STATE, 'nv bootchooser.C.boot=c'], 'env, line 3: bootchooser.C.boot is no setting'],
  [['bootchooser.targets=A', STATE, TARGETS], 'env, line 1: bootchooser.targets is replaced at env, line 3'],
  [[TARGETS], 'state_prefix is not set'],
  [['bootchooser.targets=A', STATE], 'only one target'],
  [[TARGETS, STATE, 'bootchooser.default_priority=0'], 'no target to start'],
])('warns of %j', (lines, warning) => {
  expect(read(...lines).warnings).toEqual([expect.stringContaining(warning)]);
});

it.each([
  ['nv bootchooser.targets=A B', "Can't read"],
  ['nv -r bootchooser.retry', "Can't read"],
  ['bootchooser.retry 1', "Can't read"],
  ['if true; then nv bootchooser.retry=1; fi', "Can't read"],
  ['bootchooser.targets="A B', 'A quote is not closed'],
  ['bootchooser.targets=A,B', 'takes names separated by spaces'],
  ['bootchooser.targets=A A', 'must not list a target twice'],
  ['bootchooser.targets=', 'must list at least one target'],
  ['bootchooser.retry=maybe', 'must be 0 or 1. It is "maybe"'],
  ['bootchooser.A.default_attempts=-1', 'must be a whole number from 0 to 65535'],
  ['bootchooser.default_priority=08', 'must be a whole number'],
  ['bootchooser.reset_attempts=poweron', 'takes only these, separated by spaces: power-on reset all-zero'],
  ['boot.default=net', 'must list "bootchooser"'],
  ['boot.default="bootchooser $fallback"', 'must be written out'],
])('refuses %s', (line, fault) => {
  expect(() => read(TARGETS, line)).toThrow(new RegExp(`^env, line 2: .*${fault}`));
});

it('refuses a file without targets', () => {
  expect(() => read('hello')).toThrow('env does not set bootchooser.targets');
});
