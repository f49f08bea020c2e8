import { REPORT_LIMITS } from '@pawl/protocol';
import { printable } from '@pawl/text';

const MAX_LINES = 20;
// eslint-disable-next-line no-control-regex -- they begin with an escape
const COLOURS = /\x1b\[[0-?]*[ -/]*[@-~]/g;

/** The end of a program's output, as a report may hold it. Undefined if there is nothing to read in it. */
export function lastLines(output = ''): string | undefined {
  const lines = output
    .replace(COLOURS, '')
    .split(/[\r\n]/)
    .filter((line) => line.trim() !== '')
    .slice(-MAX_LINES)
    .map((line) => printable(line.replaceAll('\t', ' ').trimEnd()));
  // The cut may fall inside a character.
  const text = lines
    .join('\n')
    .slice(-REPORT_LIMITS.outputLength)
    .replace(/\p{Cs}/gu, '');
  return text || undefined;
}
