import { renameSync, writeFileSync } from 'node:fs';
import { eventually, request, type Env } from '@pawl/test-servers';
import { FAKETIME } from './machine.ts';

const HOUR_MS = 3_600_000;

/** The wall clock of one process, through libfaketime. Its monotonic clock runs on, as when NTP steps the time. */
export class Clock {
  readonly env: Env;

  constructor(private readonly file: string) {
    this.write(0);
    this.env = {
      LD_PRELOAD: FAKETIME,
      FAKETIME_TIMESTAMP_FILE: file,
      FAKETIME_CACHE_DURATION: '1',
      FAKETIME_DONT_FAKE_MONOTONIC: '1',
      FAKETIME_FORCE_MONOTONIC_FIX: '0',
    };
  }

  /** Sets it so far from the truth, and waits until the answers from `url` are dated so. */
  async set(hours: number, url: string): Promise<void> {
    this.write(hours);
    await eventually(async () => {
      const date = String((await request(url)).headers.get('date'));
      if (Math.round((Date.parse(date) - Date.now()) / HOUR_MS) !== hours) throw new Error(`The clock says ${date}.`);
    });
  }

  private write(hours: number): void {
    writeFileSync(`${this.file}.draft`, `${hours < 0 ? '' : '+'}${hours}h`);
    renameSync(`${this.file}.draft`, this.file);
  }
}
