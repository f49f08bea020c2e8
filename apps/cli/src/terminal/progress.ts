import { Presets, SingleBar } from 'cli-progress';
import prettyBytes from 'pretty-bytes';

const PIPED_INTERVAL_MS = 5000;

/** Bytes done, on standard error: a bar on a terminal, and a line now and then in a log. */
export class Progress {
  private readonly bar = new SingleBar(
    {
      format: '{stage} {bar} {percentage}%  {value} of {total}',
      formatValue: (value, _options, type) =>
        type === 'value' || type === 'total' ? prettyBytes(value) : String(value),
      barsize: 30,
      stream: process.stderr,
      clearOnComplete: true,
      linewrap: true,
      noTTYOutput: true,
      notTTYSchedule: PIPED_INTERVAL_MS,
    },
    Presets.shades_classic,
  );

  constructor(totalBytes: number) {
    this.bar.start(totalBytes, 0, { stage: 'Uploading' });
  }

  add(bytes: number): void {
    this.bar.increment(bytes);
  }

  stage(stage: string): void {
    this.bar.update({ stage });
  }

  stop(): void {
    this.bar.stop();
  }
}
