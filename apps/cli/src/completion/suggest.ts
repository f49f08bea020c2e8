import type { Argument, Command, Option } from 'commander';

export interface Suggestions {
  /** The start of the word that stays as it is, such as "--role=" or "rootfs=". */
  kept: string;
  wantsFile: boolean;
  /** What may follow `kept`, each with its help. */
  words: [word: string, help: string][];
}

/** Names of values that are files, as in "--key <file>" and "<image>". */
const FILE = /\b(file|image|bundle|history)s?\b/i;

interface Position {
  command: Command;
  /** How many of its arguments are given. */
  count: number;
  /** The flag that waits for its value. */
  option?: Option;
  takesFlags: boolean;
}

/** What could stand in place of the last word, which is the one being typed. */
export function suggest(program: Command, words: string[]): Suggestions {
  const word = words.at(-1) ?? '';
  const { command, count, option, takesFlags } = positionAfter(program, words.slice(0, -1));
  const offer = (kept: string, all: Suggestions['words'], wantsFile = false): Suggestions => ({
    kept,
    wantsFile,
    words: all.filter(([one]) => (kept + one).startsWith(word)),
  });
  const valueOf = (flag: Option | undefined, kept: string): Suggestions =>
    offer(kept, choicesOf(flag), FILE.test(flag?.flags.replace(/^[^<[]*/, '') ?? ''));

  if (option) return valueOf(option, '');
  const help = command.createHelp();
  if (takesFlags && word.startsWith('-')) {
    const [joined, name] = /^(--[^=]+)=/.exec(word) ?? [];
    if (joined) return valueOf(optionOf(command, name), joined);
    return offer('', help.visibleOptions(command).flatMap(longFlagsOf));
  }

  const last = command.registeredArguments.at(-1);
  const argument = command.registeredArguments[count] ?? (last?.variadic ? last : undefined);
  const wantsFile = FILE.test(argument?.name() ?? '');
  // Where several files are taken, each may be labelled, as in "rootfs=rootfs.raucb".
  const label = wantsFile && argument?.variadic ? /^\w[\w.-]*=/.exec(word)?.[0] : undefined;
  const children = count === 0 ? help.visibleCommands(command) : [];
  const names = children.map((child): [string, string] => [child.name(), help.subcommandDescription(child)]);
  return offer(label ?? '', [...names, ...choicesOf(argument)], wantsFile);
}

function positionAfter(program: Command, words: string[]): Position {
  let at: Position = { command: program, count: 0, takesFlags: true };
  for (const word of words) {
    const child = at.count === 0 && at.command.commands.find((one) => [one.name(), ...one.aliases()].includes(word));
    if (at.option) at.option = undefined;
    else if (at.takesFlags && word === '--') at.takesFlags = false;
    else if (at.takesFlags && /^-./.test(word)) {
      const option = optionOf(at.command, word);
      if (option?.required) at.option = option;
    } else if (child) at = { ...at, command: child };
    // "help" is followed by the words of a command.
    else if (word !== 'help' || at.command.commands.length === 0) at.count++;
  }
  return at;
}

function optionOf(command: Command, flag: string | undefined): Option | undefined {
  return command.options.find(({ short, long }) => flag === short || flag === long);
}

/** Commander keeps the first of two long names as `short`. */
function longFlagsOf({ short, long, description }: Option): Suggestions['words'] {
  const flag = short?.startsWith('--') ? short : long;
  return flag ? [[flag, description]] : [];
}

function choicesOf(value: Option | Argument | undefined): Suggestions['words'] {
  return (value?.argChoices ?? []).map((choice) => [choice, '']);
}
