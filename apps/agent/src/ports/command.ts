import { host } from '#host';
import type { Ending } from '../host/host.ts';

const KEPT_OUTPUT = 256 * 1024;
/** More than a report takes, however it is encoded. */
const KEPT_TAIL = 8 * 1024;

export interface Finished {
  /** Null if it was killed. */
  code: number | null;
  stdout: string;
  stderr: string;
  /** The end of both, in the order that it came. */
  tail: string;
  /** How it ended and its last words, for a message. */
  summary: string;
}

/** Runs a program to its end. At the time limit it is killed, with all that it started. */
export async function run(command: string[], limitMs: number): Promise<Finished> {
  const output = { stdout: Buffer.alloc(0), stderr: Buffer.alloc(0), both: Buffer.alloc(0) };
  const ending = await host.spawn(command, limitMs, (stream, bytes) => {
    output[stream] = Buffer.concat([output[stream], bytes]).subarray(-KEPT_OUTPUT);
    output.both = Buffer.concat([output.both, bytes]).subarray(-KEPT_TAIL);
  });
  const [stdout, stderr, how] = [output.stdout.toString(), output.stderr.toString(), describe(ending, limitMs)];
  const lastWords = (stderr.trim() || stdout.trim()).split('\n').slice(-2).join(' ').slice(-300);
  return {
    code: ending.code,
    stdout,
    stderr,
    tail: output.both.toString(),
    summary: lastWords ? `${how}: ${lastWords}` : how,
  };
}

function describe({ code, signal }: Ending, limitMs: number): string {
  if (code !== null) return `exited with ${code}`;
  return signal ? `was killed by ${signal}` : `did not end within ${limitMs / 1000} s`;
}
