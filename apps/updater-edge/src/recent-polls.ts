import type { Poll } from '@pawl/device-signature';

const WINDOW_MS = 5 * 60_000;
const CELLS = 2 ** 21;

/**
 * Remembers, in a fixed 8 MB, what each device last said and was told. Devices that share a cell only
 * cost each other a poll that is recorded again.
 */
export class RecentPolls {
  private readonly cells = new Int32Array(CELLS);

  /** False for a repeat within five minutes. `answer` is any number that changes with the answer. */
  isNews({ hardware, deviceid, userAgent }: Poll, answer: number, now: number): boolean {
    const device = fnv(deviceid, fnv(hardware, 0x811c9dc5)) >>> 0;
    // Each device's window begins at a moment of its own, so that they don't all come due at once.
    const window = Math.floor((now + device) / WINDOW_MS);
    const mark = fnv(userAgent, device ^ Math.imul(window, 0x9e3779b1) ^ Math.imul(answer, 0x85ebca6b));
    if (this.cells[device % CELLS] === mark) return false;
    this.cells[device % CELLS] = mark;
    return true;
  }
}

function fnv(text: string, seed: number): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash | 0;
}
