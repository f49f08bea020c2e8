// Labels as the owner gives them: in the config's [labels], and in what labels_command prints.
import { labelKeyFault, labelValueFault, MAX_LABELS, type Labels } from '@pawl/protocol';
import { quote } from '@pawl/text';

/** A sentence for each fault. `settings` are the config's own keys. */
export function labelTableFaults(table: Record<string, unknown>, settings: string[]): string[] {
  const entries = Object.entries(table);
  if (entries.length > MAX_LABELS) return [`[labels] has ${entries.length} labels, and ${MAX_LABELS} is the limit.`];
  return entries.flatMap(([key, value]) => {
    // Such as "vendor" may well be a label, but hardly "health_check".
    if (key.includes('_') && settings.includes(key)) return `${key} is a setting, so it must stand above [labels].`;
    if (typeof value === 'string') return labelFault(key, value) ?? [];
    const hint = typeof value === 'object' ? ' A key with a dot needs quotes too.' : '';
    return `The label ${quote(key)} must be text, in quotes.${hint}`;
  });
}

/** Lines of KEY=VALUE, as in os-release. One bad line spoils them all, since it may be the label that matters. */
export function parseLabelLines(output: string): Labels {
  const labels = new Map<string, string>();
  // A value from the device tree ends with a zero byte.
  for (const [index, raw] of output
    .replaceAll('\0', ' ')
    .split(/\r\n?|\n/)
    .entries()) {
    const line = raw.trim();
    if (line === '' || line.startsWith('#')) continue;
    const refusal = (why: string): Error => new Error(`Line ${index + 1} of its output: ${why}`);
    const equals = line.indexOf('=');
    if (equals < 0) throw refusal(`${quote(line)} is not KEY=VALUE.`);
    const [key, value] = [line.slice(0, equals).trim(), unquoted(line.slice(equals + 1).trim())];
    // That is what `echo rev=$(cat missing-file)` prints, and it exits with 0.
    const fault = labelFault(key, value) ?? (value === '' ? `${key} has no value.` : undefined);
    if (fault) throw refusal(fault);
    if ((labels.get(key) ?? value) !== value) throw refusal(`${key} has another value already.`);
    labels.set(key, value);
  }
  // Such as from a file that a power cut has emptied.
  if (labels.size === 0) throw new Error('It printed no label.');
  return Object.fromEntries(labels);
}

function unquoted(value: string): string {
  return value.replace(/^(["'])(.*)\1$/, '$2');
}

function labelFault(key: string, value: string): string | undefined {
  const [ofKey, ofValue] = [labelKeyFault(key), labelValueFault(value)];
  if (ofKey) return `The label key ${quote(key)} ${ofKey}.`;
  return ofValue && `The value of the label ${key} ${ofValue}, and is ${quote(value)}.`;
}
