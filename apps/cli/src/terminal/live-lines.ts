import { printable } from '@pawl/text';

const REDRAW_MS = 100;
const PIPED_INTERVAL_MS = 2000;

/** Lines that keep changing, on standard error: redrawn in place on a terminal, and added now and then to a log. */
export class LiveLines {
  private shown: string[] = [];
  private shownAt = -Infinity;

  readonly show = (...lines: string[]): void => {
    const { stderr } = process;
    const isDue = performance.now() - this.shownAt >= (stderr.isTTY ? REDRAW_MS : PIPED_INTERVAL_MS);
    if (!isDue || lines.join() === this.shown.join()) return;
    this.clear();
    // A line that wrapped would throw off the count of lines to erase.
    const width = stderr.isTTY && stderr.columns > 0 ? stderr.columns - 1 : Infinity;
    // So would one that scrolled out of sight.
    this.shown = stderr.isTTY && stderr.rows > 1 ? lines.slice(1 - stderr.rows) : lines;
    stderr.write(this.shown.map((line) => `${printable(line).slice(0, width)}\n`).join(''));
    this.shownAt = performance.now();
  };

  clear(): void {
    const { stderr } = process;
    if (stderr.isTTY) {
      stderr.cursorTo(0);
      stderr.moveCursor(0, -this.shown.length);
      stderr.clearScreenDown();
    }
    this.shown = [];
  }
}
