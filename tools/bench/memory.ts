import { readFileSync } from 'node:fs';
import type { Program } from '@pawl/test-servers';
import type { Figure } from './figure.ts';

/** The kernel's own high-water mark of resident memory, or 0 once the process is gone. */
export function peakMemory(pid: number): number {
  try {
    return 1024 * Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

export async function peakMemoryUntilExit(program: Program): Promise<number> {
  let peak = 0;
  const watch = setInterval(() => (peak = Math.max(peak, peakMemory(program.pid))), 10);
  await program.exited;
  clearInterval(watch);
  return peak;
}

export function memory(what: string, bytes: number, goal?: number): Figure {
  if (bytes === 0) throw new Error("Measuring memory needs Linux's /proc.");
  const figure = { what, value: `${(bytes / 1e6).toFixed(0)} MB` };
  return goal ? { ...figure, goal: { text: `under ${goal / 1e6} MB`, isMet: bytes < goal } } : figure;
}
