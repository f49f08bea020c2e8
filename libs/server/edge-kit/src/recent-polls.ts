import type { Poll } from '@pawl/protocol';

const WINDOW_MS = 5 * 60_000;
/** A row is one cache line: eight devices, each a hash of its id and a hash of its last poll. */
const ROWS = 2 ** 18;
const ROW_LENGTH = 16;

export type Said = Pick<Poll, 'hardware' | 'deviceid' | 'userAgent'>;

/** Remembers, in a fixed 16 MB, what each device last said and was told. One that is crowded out is only recorded again. */
export class RecentPolls {
  private readonly cells = new Int32Array(ROWS * ROW_LENGTH);

  /** False for a repeat within five minutes. `answer` is any number that changes with the answer. */
  isNews({ hardware, deviceid, userAgent }: Said, answer: number, now: number): boolean {
    const device = fnv(deviceid, fnv(hardware, 0x811c9dc5)) || 1;
    // Each device's window begins at a moment of its own, so that they don't all come due at once.
    const window = Math.floor((now + (device >>> 0)) / WINDOW_MS);
    // The id goes in again, so that two devices with the same first hash still differ.
    const mark = fnv(userAgent, fnv(deviceid, Math.imul(window, 0x9e3779b1) ^ Math.imul(answer, 0x85ebca6b)));

    const cell = this.cellOf(device);
    if (this.cells[cell] === device && this.cells[cell + 1] === mark) return false;
    this.cells[cell] = device;
    this.cells[cell + 1] = mark;
    return true;
  }

  private cellOf(device: number): number {
    const row = ((Math.imul(device, 0x9e3779b1) >>> 14) & (ROWS - 1)) * ROW_LENGTH;
    for (let cell = row; cell < row + ROW_LENGTH; cell += 2) {
      if (this.cells[cell] === device || this.cells[cell] === 0) return cell;
    }
    return row + 2 * ((device >>> 0) % (ROW_LENGTH / 2));
  }
}

function fnv(text: string, seed: number): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash | 0;
}
