// GLib's key files. INI parsers would misread them: here quotes, ";" and "#" in a value, and dots in a group, are text.
import { damaged } from './errors.ts';

const ESCAPES: Partial<Record<string, string>> = { s: ' ', n: '\n', t: '\t', r: '\r', '\\': '\\' };

/** Values by group and key. A group may come twice, and the last of a repeated key wins. */
export function parseKeyFile(text: string): Map<string, Map<string, string>> {
  const groups = new Map<string, Map<string, string>>();
  let group: Map<string, string> | undefined;
  for (const [index, indented] of text.split(/\r?\n/).entries()) {
    const line = withoutIndent(indented);
    if (line === '' || line.startsWith('#')) continue;

    const name = /^\[([^[\]]+)\][ \t]*$/.exec(line)?.[1];
    const equals = line.indexOf('=');
    if (name !== undefined) {
      group = groups.get(name) ?? new Map<string, string>();
      groups.set(name, group);
    } else if (group && equals > 0) {
      group.set(line.slice(0, equals).trimEnd(), unescaped(withoutIndent(line.slice(equals + 1))));
    } else throw damaged(`line ${index + 1} of its manifest is neither a group nor a key in one`);
  }
  return groups;
}

function withoutIndent(text: string): string {
  return text.replace(/^[ \t\r\f]+/, '');
}

function unescaped(value: string): string {
  return value.replace(/\\(.)/g, (whole, letter: string) => ESCAPES[letter] ?? whole);
}
