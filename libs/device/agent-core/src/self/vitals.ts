import type { Wellbeing } from '@pawl/protocol';
import type { Context } from '../context.ts';

/** An empty file. A boot that finds it there came without a stop before it. */
export const RUNNING_MARK = 'running';

type Needs = Pick<Context, 'config' | 'system' | 'journal' | 'notices' | 'disk' | 'clock'>;

/** How the device fares outside a trial. The server judges it: nothing here ever leads to a fallback. */
export class Vitals {
  private healthy: boolean | undefined;
  private isMarked = false;
  /** Services take their time after a boot, so until then a failed check is no verdict. */
  private settlesAt = -Infinity;
  /** The check itself may be what crashes the system, and then only a poll without it can bring the fix. */
  private skipsCheck = false;

  constructor(private readonly context: Needs) {}

  get wellbeing(): Wellbeing {
    return { healthy: this.healthy, crashes: this.context.journal.state.crashes };
  }

  /** A verdict holds for one cycle. */
  expire(): void {
    this.healthy = undefined;
  }

  /** It throws only for a bug. */
  checkHealth(): Promise<void> {
    return this.context.notices.attempt('Checking the health', this.judge());
  }

  /** Counts this boot if it was unplanned, and leaves the mark for the next. It throws only for a bug. */
  async noteRunning(): Promise<void> {
    if (!this.isMarked) await this.context.notices.attempt('Counting reboots', this.mark());
  }

  /** It throws only for a bug. */
  noteStop(): Promise<void> {
    this.isMarked = false;
    return this.context.notices.attempt('Noting the stop', this.unmark());
  }

  async reboot(): Promise<void> {
    await this.noteStop();
    await this.context.system.reboot();
  }

  private async judge(): Promise<void> {
    const { system, clock, journal, notices } = this.context;
    if (this.skipsCheck) {
      this.skipsCheck = false;
      return;
    }
    const isEarly = clock.now() < this.settlesAt;
    const illness = await system.checkHealth?.();
    this.healthy = system.checkHealth && !(illness && isEarly) ? !illness : undefined;
    // Only a change is logged and written, and never the check's words, which may differ each time.
    if (this.healthy === journal.state.healthy || (illness && isEarly)) return;
    notices.warn('health', illness && `The device is unhealthy. ${illness.detail}`);
    await journal.save({ healthy: this.healthy });
  }

  private async mark(): Promise<void> {
    const { system, journal, disk, clock, config } = this.context;
    const { boot_id: last, crashes = 0 } = journal.state;
    const [boot_id, isThere] = [await system.bootId(), (await disk.size(RUNNING_MARK)) !== undefined];
    if (boot_id !== last) {
      if (this.settlesAt < 0) this.settlesAt = clock.now() + config.trialTimeoutMs;
      const hasCrashed = isThere && last !== undefined;
      this.skipsCheck = hasCrashed;
      await journal.save({ boot_id, crashes: crashes + Number(hasCrashed) });
    }
    if (!isThere) {
      await disk.truncate(RUNNING_MARK, 0);
      await disk.sync(RUNNING_MARK);
    }
    this.isMarked = true;
  }

  /** A rename is durable at once, and the owner's reboot command may not wait for the disk. */
  private async unmark(): Promise<void> {
    const { disk } = this.context;
    if ((await disk.size(RUNNING_MARK)) === undefined) return;
    await disk.rename(RUNNING_MARK, 'stopped');
    await disk.remove('stopped');
  }
}
