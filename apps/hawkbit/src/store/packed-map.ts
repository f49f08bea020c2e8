import { randomInt } from 'node:crypto';

/** A cell is a key's hash, and its entry's offset and length. A length of 0 marks it as free. */
const CELL = 3;
const MAX_LOAD = 0.7;

/**
 * A map of strings that lies outside the JavaScript heap, so that a million entries cost their bytes and little else,
 * and the garbage collector never walks them. A key must hold no line feed.
 */
export class PackedMap {
  size = 0;
  private cells = new Uint32Array(CELL * 64);
  private bytes = Buffer.alloc(0);
  private end = 0;
  private liveBytes = 0;
  private readonly seed = randomInt(2 ** 32);

  get(key: string): string | undefined {
    return this.find(key, this.hashOf(key)).value;
  }

  set(key: string, value: string): void {
    if (this.size >= (MAX_LOAD * this.cells.length) / CELL) this.growCells();
    const entry = `${key}\n${value}`;
    const length = Buffer.byteLength(entry);
    if (this.end + length > this.bytes.length) this.compact(length);

    const hash = this.hashOf(key);
    const { cell, value: old } = this.find(key, hash);
    if (old === undefined) this.size++;
    this.liveBytes += length - Number(this.cells[cell + 2]);
    this.cells.set([hash, this.end, length], cell);
    this.end += this.bytes.write(entry, this.end);
  }

  private find(key: string, hash: number): { cell: number; value?: string } {
    const { cells } = this;
    for (let cell = homeOf(hash, cells); ; cell = (cell + CELL) % cells.length) {
      const length = cells[cell + 2];
      if (!length) return { cell };
      if (cells[cell] !== hash) continue;
      const start = Number(cells[cell + 1]);
      const entry = this.bytes.toString('utf8', start, start + length);
      if (entry[key.length] === '\n' && entry.startsWith(key)) return { cell, value: entry.slice(key.length + 1) };
    }
  }

  private growCells(): void {
    const [old, cells] = [this.cells, new Uint32Array(2 * this.cells.length)];
    for (let from = 0; from < old.length; from += CELL) {
      if (!old[from + 2]) continue;
      let to = homeOf(Number(old[from]), cells);
      while (cells[to + 2]) to = (to + CELL) % cells.length;
      for (let part = 0; part < CELL; part++) cells[to + part] = Number(old[from + part]);
    }
    this.cells = cells;
  }

  /** Leaves replaced entries behind. The room that is not yet written takes no memory. */
  private compact(needed: number): void {
    const { cells, bytes: old } = this;
    this.bytes = Buffer.allocUnsafeSlow(2 * (this.liveBytes + needed));
    this.end = 0;
    for (let cell = 0; cell < cells.length; cell += CELL) {
      const [start, length] = [Number(cells[cell + 1]), cells[cell + 2]];
      if (!length) continue;
      cells[cell + 1] = this.end;
      this.end += old.copy(this.bytes, this.end, start, start + length);
    }
  }

  private hashOf(key: string): number {
    let hash = this.seed;
    for (let index = 0; index < key.length; index++) {
      hash = Math.imul(hash ^ key.charCodeAt(index), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash >>> 0;
  }
}

function homeOf(hash: number, cells: Uint32Array): number {
  return CELL * (hash % (cells.length / CELL));
}
