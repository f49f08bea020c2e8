import { componentsIn, type Failure } from '@pawl/firmware-store';
import { cleanUp } from './candidates.ts';
import type { AgentConfig } from './config.ts';
import type { Context } from './context.ts';
import { asFailure, UpdateFailure } from './failure.ts';
import { takeNotes } from './forgetting.ts';
import { Journal } from './journal.ts';
import { poll } from './poll.ts';
import type { Board, Ports } from './ports.ts';
import { firstPollDelay, nextPollDelay } from './schedule.ts';
import { settle } from './settling.ts';
import { Updater } from './updater.ts';

/** If the system is still up after this, the reboot has failed. */
const REBOOT_WAIT_MS = 10 * 60_000;
/** Enough to use up a bootloader's attempts, and no endless loop if that doesn't help. */
const MAX_FORCED_STARTS = 10;

export interface Cycle {
  outcome: 'idle' | 'backing-off' | 'put-off' | 'updated' | 'rebooting' | 'failed';
  failure?: Failure;
  /** Whether the server gave a real answer, outside a trial. */
  answered: boolean;
  /** How long to wait before the next. */
  delayMs: number;
}

/**
 * The device's side of Pawl. It may be stopped at any moment, by a signal or a power cut, and needs no warning:
 * it goes on from its saved state and from what the installer reports.
 */
export class Agent {
  private readonly context: Context;
  private readonly updater: Updater;
  private readonly startedAt: number;
  private isMarkedGood = false;
  private unanswered = 0;

  constructor(config: AgentConfig, ports: Ports) {
    this.context = { ...ports, config, journal: new Journal(ports) };
    this.updater = new Updater(this.context);
    this.startedAt = ports.clock.now();
  }

  async run(): Promise<never> {
    const { clock, config } = this.context;
    // A trial can't wait for the first poll, and neither can the boot counter.
    const start = await this.cycle({ poll: false });
    const wait = firstPollDelay(config, clock.random());
    await clock.sleep(start.outcome === 'idle' ? wait : start.delayMs);
    for (;;) await clock.sleep((await this.cycle()).delayMs);
  }

  /** Settles what a reboot has left open, polls, and acts on the answer. It throws only for a bug. */
  async cycle(options = { poll: true }): Promise<Cycle> {
    const { journal, log } = this.context;
    let answered = false;
    try {
      const board = await this.recover();
      if (!board) return this.ended('rebooting', false);
      if (!options.poll) return this.ended('idle', false);

      const offers = await poll(this.context, board);
      answered = true;
      await this.context.system.giveProof();
      const outcome = await this.updater.pursue(board, offers);
      if (outcome !== 'backing-off' && outcome !== 'rebooting') await journal.save({ problem: undefined });
      return this.ended(outcome, true);
    } catch (error) {
      const failure = asFailure(error);
      log(failure.reason === 'WITHDRAWN' ? 'info' : 'error', `${failure.reason}: ${failure.detail}`);
      // The disk itself may be the problem.
      await this.record(failure).catch(asFailure);
      const ended = this.ended('failed', answered, error instanceof UpdateFailure ? error.retryAfterMs : 0);
      return { ...ended, failure };
    }
  }

  /** The board, or undefined if it is rebooting. */
  private async recover(): Promise<Board | undefined> {
    const { journal, installer } = this.context;
    await journal.load();
    const board = await installer.inspect();
    const pending = journal.state.switch;
    if (pending) {
      if ((await settle(this.context, board, pending)) === 'rebooting') return undefined;
    } else if (!this.isMarkedGood) {
      // Every boot costs an attempt, and this gives it back.
      await installer.markGood(board.booted);
    }
    this.isMarkedGood = true;
    await cleanUp(this.context);
    await takeNotes(this.context);
    return board;
  }

  private async record(problem: Failure): Promise<void> {
    const { journal, clock, config, system, log } = this.context;
    await journal.load();
    await journal.save({ problem });

    // New firmware with a broken installer can be neither accepted nor rejected. Only the bootloader can end that.
    const pending = journal.state.switch;
    if (!pending || pending.starts >= MAX_FORCED_STARTS || clock.now() - this.startedAt < config.trialTimeoutMs) return;
    if (componentsIn(journal.store, 'STAGED').length > 0 && pending.boot_id === (await system.bootId())) return;
    await journal.save({ switch: { ...pending, starts: pending.starts + 1 } });
    log('warning', 'The update can be neither accepted nor rejected. Rebooting, so that the bootloader falls back.');
    await system.reboot();
  }

  private ended(outcome: Cycle['outcome'], answered: boolean, retryAfterMs = 0): Cycle {
    const { config, clock } = this.context;
    this.unanswered = outcome === 'failed' && !answered ? this.unanswered + 1 : 0;
    const delayMs =
      outcome === 'rebooting' ? REBOOT_WAIT_MS : nextPollDelay(config, this.unanswered, retryAfterMs, clock.random());
    return { outcome, answered, delayMs };
  }
}
