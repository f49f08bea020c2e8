import { Command } from 'commander';
import { createProgram } from '../program.ts';
import { answerTab } from './shells.ts';
import { suggest } from './suggest.ts';

const program = await createProgram();
const firstWords = (answer) => answer.split('\n').map((line, index) => (index === 0 ? line : line.split(' ')[0]));

it.each([
  ['pawl roll', ['words', 'rollout']],
  ['pawl help rollout pau', ['words', 'pause']],
  ['pawl --json rollout pau', ['words', 'pause']],
  ['pawl completion ', ['words', 'bash', 'zsh']],
  ['pawl completion bash ', ['words']],
  ['pawl nonsense ', ['words']],
  ['pawl upload --hard', ['words', '--hardware']],
  ['pawl upload --hardware ', ['words']],
  ['pawl upload --hardware "a b" l', ['files', 'list']],
  ['pawl upload --hardware list --sign-k', ['words', '--sign-key']],
  ['pawl upload --sign-key ', ['files']],
  ['pawl upload --sign-key=', ['files --sign-key=']],
  ['pawl upload -- --', ['files']],
  ['pawl upload a\\ b', ['files']],
  ["pawl upload 'a b", ['files']],
  ['pawl upload a.img ', ['words']],
  ['pawl device block --dev', ['words', '--device-id']],
  ['pawl epoch --nonsense=', ['words --nonsense=']],
  ['pawl serve catalog fl', ['words', 'fleet']],
  ['', expect.arrayContaining(['words', 'serve'])],
])('answers %j', (line, expected) => {
  expect(firstWords(answerTab(program, line))).toEqual(expected);
});

it('keeps the label of one of several files', () => {
  const pawl = new Command();
  pawl.command('ship').argument('<[slot=]file...>');
  expect(answerTab(pawl, 'pawl ship a.raucb appfs=b')).toBe('files appfs=');
  expect(answerTab(pawl, 'pawl ship ./a=b')).toBe('files');
});

it('offers every command, flag and choice that the help shows', () => {
  const offered = (...words) => suggest(program, words).words.map(([word]) => word);
  function check(command, path) {
    const help = command.createHelp();
    expect(offered(...path, '-')).toHaveLength(help.visibleOptions(command).length);
    for (const { long, argChoices } of command.options.filter((option) => option.argChoices))
      expect(offered(...path, long, '')).toEqual(argChoices);
    for (const child of help.visibleCommands(command)) expect(offered(...path, '')).toContain(child.name());
    for (const child of command.commands) check(child, [...path, child.name()]);
  }
  check(program, []);
});
