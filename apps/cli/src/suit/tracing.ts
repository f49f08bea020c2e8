import type { KeyObject } from 'node:crypto';
import { MemoryDevice, runEnvelope, SuitError, type DeviceDescription, type Procedure, type Step } from '@pawl/suit';

/** The output of `pawl suit run`. Its fields are public. */
export interface Tracing {
  procedure: Procedure;
  steps: ShownStep[];
  failure: { code: string; message: string } | null;
}

interface ShownStep {
  section: string;
  depth: number;
  command: string;
  component: string;
  result: string;
  fault?: string;
}

export async function traceRun(
  envelope: Uint8Array,
  key: KeyObject,
  description: DeviceDescription,
  procedure: Procedure,
): Promise<Tracing> {
  const steps: Tracing['steps'] = [];
  const trace = (step: Step): void => {
    if (step.event !== 'command') return;
    const { section, depth, command, component, result } = step;
    steps.push({ section, depth, command, component, result, ...('fault' in step && { fault: step.fault }) });
  };
  try {
    await runEnvelope(envelope, [key], { device: new MemoryDevice(description), procedure, trace });
    return { procedure, steps, failure: null };
  } catch (error) {
    if (!(error instanceof SuitError)) throw error;
    return { procedure, steps, failure: { code: error.code, message: error.message } };
  }
}

export function tracingLines({ procedure, steps, failure }: Tracing): string[] {
  const lines = steps.flatMap(({ section, depth, command, component, result, fault }, index) => [
    ...(section === steps[index - 1]?.section ? [] : [`${section}:`]),
    `${'  '.repeat(depth + 1)}${command} on ${component}: ${outcomeOf(result, fault)}`,
  ]);
  return failure ? lines : [...lines, `The ${procedure} procedure succeeded.`];
}

function outcomeOf(result: string, fault: string | undefined): string {
  if (fault) return `failed, as ${fault}`;
  return result === 'again' ? 'enters a sequence' : 'ok';
}
