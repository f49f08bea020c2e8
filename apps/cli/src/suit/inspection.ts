import { readEnvelope, readManifest, type Command, type ParameterValues, type Sequence } from '@pawl/suit';

/** The output of `pawl suit inspect`. Its fields are public. */
export interface Inspection {
  digest: string;
  signatures: { algorithm: string; claimed_key_id: string | null }[];
  sequence_number: number;
  reference_uri: string | null;
  components: string[];
  sequences: Record<string, ShownCommand[]>;
  severed: string[];
  payloads: { uri: string; size: number }[];
  text: { language: string; component: string | null; name: string; value: string }[];
}

interface ShownCommand {
  command: string;
  reporting_policy?: number;
  components?: number[];
  parameters?: Record<string, string | number | boolean>;
  sequences?: ShownCommand[][];
}

/** Checks no signature, and runs nothing. */
export function inspect(bytes: Uint8Array): Inspection {
  const envelope = readEnvelope(bytes);
  const manifest = readManifest(envelope);
  return {
    digest: `${envelope.digest.algorithm}:${envelope.digest.hex}`,
    signatures: envelope.signatures.map(({ name, claimedKeyId }) => ({
      algorithm: name,
      claimed_key_id: claimedKeyId ?? null,
    })),
    sequence_number: manifest.sequenceNumber,
    reference_uri: manifest.referenceUri ?? null,
    components: manifest.components,
    sequences: Object.fromEntries([...manifest.sections].map(([name, sequence]) => [name, showSequence(sequence)])),
    severed: manifest.severed,
    payloads: [...manifest.payloads].map(([uri, { length }]) => ({ uri, size: length })),
    text: manifest.text.map((field) => ({ ...field, component: field.component ?? null })),
  };
}

export function inspectionLines(inspection: Inspection): string[] {
  const { digest, reference_uri: uri, components, sequences, severed, payloads, text } = inspection;
  const signatures = inspection.signatures.map(
    ({ algorithm, claimed_key_id: id }) => `${algorithm}${id ? ` by key ${id}` : ''}, not verified`,
  );
  return [
    `digest: ${digest}`,
    `signatures: ${signatures.join('; ') || 'none'}`,
    `sequence-number: ${inspection.sequence_number}`,
    ...(uri === null ? [] : [`reference-uri: ${uri}`]),
    ...block(
      'components:',
      components.map((id, index) => `${index}: ${id}`),
    ),
    ...Object.entries(sequences).flatMap(([name, commands]) => block(`${name}:`, commands.flatMap(commandLines))),
    ...severed.map((name) => `${name}: severed`),
    ...block(
      'payloads:',
      payloads.map(({ uri: name, size }) => `${name}: ${size} bytes`),
    ),
    ...block('text:', text.flatMap(textLines)),
  ];
}

function showSequence(sequence: Sequence): ShownCommand[] {
  return sequence.map((command) => ({ command: command.name, ...showArgument(command) }));
}

function showArgument(command: Command): Omit<ShownCommand, 'command'> {
  if ('sequences' in command) return { sequences: command.sequences.map(showSequence) };
  if ('components' in command) return { components: command.components };
  if ('reportingPolicy' in command) return { reporting_policy: command.reportingPolicy };
  const parameters = Object.entries(command.parameters).map(([name, value]) => [name, showValue(value)] as const);
  return { parameters: Object.fromEntries(parameters) };
}

function showValue(value: Required<ParameterValues>[keyof ParameterValues]): string | number | boolean {
  if (value instanceof Uint8Array) return `0x${Buffer.from(value).toString('hex')}`;
  return typeof value === 'object' ? `${value.algorithm}:${value.hex}` : value;
}

function commandLines({ command, components, parameters = {}, sequences = [] }: ShownCommand): string[] {
  const settings = Object.entries(parameters).map(([name, value]) => `${name}: ${String(value)}`);
  const nested = sequences.flatMap((commands, index) => {
    const lines = commands.flatMap(commandLines);
    return sequences.length === 1 ? lines : block(`option ${index + 1}:`, lines.length > 0 ? lines : ['nothing']);
  });
  return [components ? `${command} ${components.join(', ')}` : command, ...indented([...settings, ...nested])];
}

/** Further lines are set off, so that no text can pass for a command. */
function textLines({ language, component, name, value }: Inspection['text'][number]): string[] {
  const [first = '', ...rest] = value.split('\n');
  const label = [language, component, name].filter((part) => part !== null).join(' ');
  return [`${label}: ${first}`, ...rest.map((line) => `  | ${line}`)];
}

function block(heading: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : [heading, ...indented(lines)];
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
