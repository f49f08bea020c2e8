// Command lines that Commander would take, though they can't be what was meant.
import type { Command, Option } from 'commander';

/** A script's list of failing targets may well be empty. And an empty selector is how to widen to everyone. */
const MAY_BE_EMPTY = [/ --failing$/, /^(widen|approve) --only$/];
const HELP_FLAGS = ['-h', '--help'];

/** A private key anywhere in a word, or a public one as all of its value. */
const KEY_TEXT = /PRIVATE KEY-----|PuTTY-User-Key-File-|^(--[\w-]+=)?\s*(-----BEGIN |(ssh|ecdsa|sk)-\S+ AAAA)/;

/** For a flag that may be given several times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** It comes before the parsing, since any other error would print the word, and so the key. */
export function refuseKeyText(words: string[]): void {
  if (words.some((word) => KEY_TEXT.test(word)))
    throw new Error("Give the key's file, not its text. Most commands take - for standard input.");
}

/** `words` are the whole command line. */
export function refuseSlips(command: Command, words: string[]): void {
  for (const option of command.options.filter(({ required }) => required)) {
    refuseRepeat(command, option);
    refuseLostValue(command, option, words);
  }
  refuseEmptyArguments(command);
  refuseHelpForHardware(command, words);
}

/** The last one would win, and "--branch testing … --branch stable" is more likely a slip. */
function refuseRepeat(command: Command, option: Option): void {
  if (option.parseArg === collect) return;
  let count = 0;
  command.on(`option:${option.name()}`, () => {
    if (++count > 1) command.error(`error: option '${option.flags}' is given twice`);
  });
}

/** An unset variable in a script leaves an empty value if it was quoted, and otherwise the next flag in its place. */
function refuseLostValue(command: Command, option: Option, words: string[]): void {
  const name = option.short && words.includes(option.short) ? option.short : `--${option.name()}`;
  const flags = [...HELP_FLAGS, ...command.options.flatMap(({ short, long }) => [short, long])];
  command.on(`option:${option.name()}`, (value: string) => {
    const mayBeEmpty = MAY_BE_EMPTY.some((pattern) => pattern.test(`${command.name()} ${name}`));
    if (value === '' && !mayBeEmpty) command.error(`error: ${name} is empty. Give it a value.`);
    const flag = value.replace(/=.*/s, '');
    if (flags.includes(flag) && !words.some((word) => word.endsWith(`=${value}`)))
      command.error(`error: ${name} has no value before ${flag}. If that is its value, join the two with "=".`);
  });
}

function refuseEmptyArguments(command: Command): void {
  command.hook('preAction', (_, acting) => {
    const empty = acting === command && command.registeredArguments[command.args.indexOf('')];
    if (empty) command.error(`error: <${empty.name()}> is empty. Give it a value.`);
  });
}

/** "-h my-board" would print the help, and exit as if the command had worked. */
function refuseHelpForHardware(command: Command, words: string[]): void {
  const next = words.find((_, index) => words[index - 1] === '-h');
  if (next === undefined || next.startsWith('-') || command.commands.some((child) => child.name() === next)) return;
  if (!command.options.some(({ long }) => long === '--hardware')) return;
  command.on('beforeHelp', () =>
    command.error('error: -h asks for help, and takes no value. Did you mean --hardware?'),
  );
}
