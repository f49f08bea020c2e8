import type { Context } from '../context.ts';
import { failure } from '../failure.ts';
import { componentsIn } from '../lifecycle/index.ts';
import type { Board } from '../ports.ts';
import { randomName } from '../random-name.ts';
import { takeNotes } from '../state/forgetting.ts';
import { withoutRecords } from '../state/inventory.ts';
import { withReports } from '../state/outbox.ts';
import type { AgentState } from '../state/state.ts';
import { cleanUp } from '../update/candidates.ts';
import { fileOf } from '../update/download.ts';
import { returnTo, settle } from './settling.ts';
import { strangerFault } from './trial.ts';

/** Enough to use up a bootloader's attempts, and no endless loop if that doesn't help. */
const MAX_FORCED_STARTS = 10;

/** Deals with whatever the last boot has left open, before the agent takes on anything new. */
export class Recovery {
  /** As it was last seen. */
  board: Board | undefined;
  /** Whether this start has found an update in its last steps. */
  hasSettled = false;
  private readonly startedAt: number;
  private isMarkedGood = false;

  constructor(private readonly context: Context) {
    this.startedAt = context.clock.now();
  }

  /** The board, or undefined if it is rebooting. */
  async run(): Promise<Board | undefined> {
    const { journal, installer, vitals } = this.context;
    this.board = undefined;
    await journal.load();
    // A system without state gets none until it has been looked at.
    if (!journal.isBlank) await vitals.noteRunning();
    const board = (this.board = await installer.inspect());
    const pending = journal.state.switch;
    const named = { instance: journal.state.instance ?? randomName(this.context.clock) };
    if (pending) {
      // The state of an agent that sent no reports has none, and the trial must not pass for a script's poll.
      await journal.save(named);
      if ((await settle(this.context, board, pending)) === 'rebooting') return undefined;
      this.hasSettled = true;
    } else if (!this.isMarkedGood && !(await this.confirmBoot(board))) {
      return undefined;
    }
    this.isMarkedGood = true;
    await journal.save({ ...named, contents: this.believableContents(board) });
    await vitals.noteRunning();
    await cleanUp(this.context);
    await takeNotes(this.context);
    return board;
  }

  /** Called after a failed cycle. An update that can be neither accepted nor rejected must still come to an end. */
  async unstick(reason: string): Promise<void> {
    const { journal, disk, clock, config, system, vitals, log, notices } = this.context;
    const pending = journal.state.switch;
    if (!pending) return;
    if (reason === 'NO_SPACE')
      for (const slot of Object.keys(journal.store))
        await notices.attempt('Freeing space', disk.remove(fileOf({ slot })));

    const { board } = this;
    if (clock.now() - this.startedAt < config.trialTimeoutMs || (board && board.booted !== pending.to)) return;
    if (board) {
      await notices.attempt(`Going back to ${board.spare}`, returnTo(this.context, board.spare, board.booted));
    } else {
      // Without the installer, only the bootloader can end it, and nothing says which group this is.
      const isStaged = componentsIn(journal.store, 'STAGED').length > 0;
      if (pending.starts >= MAX_FORCED_STARTS || (isStaged && pending.boot_id === (await system.bootId()))) return;
      await journal.save({ switch: { ...pending, starts: pending.starts + 1 } });
    }
    log('warning', 'The update can be neither accepted nor rejected. Rebooting, so that the bootloader falls back.');
    await vitals.reboot();
  }

  /** Once there are trusted keys, a spare partition that was written on the server's word must be written again. */
  private believableContents({ slots }: Board): AgentState['contents'] {
    const { journal, config } = this.context;
    const spares = config.trust ? Array.from(slots.values(), ({ spare }) => spare) : [];
    return withoutRecords(
      journal.state,
      spares.filter((spare) => spare && journal.state.contents[spare.id]?.unverified),
    );
  }

  /** Every boot costs an attempt, and this gives it back. False if it reboots instead. */
  private async confirmBoot(board: Board): Promise<boolean> {
    const { journal, installer, vitals, log } = this.context;
    const fault = journal.isBlank && board.spareCanBoot ? await strangerFault(this.context, board) : undefined;
    if (fault) {
      log(
        'error',
        `${fault.reason}: ${fault.detail} With no state, this may be a trial. Rebooting, so that the bootloader falls back.`,
      );
      await vitals.reboot();
      return false;
    }
    await installer.markGood(board.booted);

    const { accepted_on: expected, last_update: last } = journal.state;
    if (expected === undefined || expected === board.booted) return true;
    const why = failure(
      'FELL_BACK',
      `${expected} was accepted, but the bootloader has fallen back on ${board.booted}.`,
    );
    log('error', `${why.reason}: ${why.detail}`);
    // It may have rotted, so it is written again before it is trusted.
    const contents = withoutRecords(
      journal.state,
      Array.from(board.slots.values(), ({ spare }) => spare),
    );
    const images = last && !last.failure ? last.images : [];
    const reports = withReports(
      journal.state,
      images.map((image) => ({ ...image, state: 'FAILED', failure: why })),
    );
    await journal.save({ accepted_on: board.booted, contents, last_update: { images, failure: why }, ...reports });
    return true;
  }
}
