import type { AgentConfig } from './config.ts';
import type { Context } from './context.ts';
import { asFailure, UpdateFailure, withoutOutput } from './failure.ts';
import type { Failure } from './lifecycle/index.ts';
import { Notices } from './notices.ts';
import type { Ports } from './ports.ts';
import { firstPollDelay, nextPollDelay, windowDelay } from './schedule.ts';
import { Identity } from './self/identity.ts';
import { OwnLabels } from './self/labels.ts';
import { Vitals } from './self/vitals.ts';
import { poll } from './server/poll.ts';
import { sendReports } from './server/reporting.ts';
import { Journal } from './state/journal.ts';
import { Recovery } from './trial/recovery.ts';
import { labelWarnings } from './trial/version-check.ts';
import { Updater } from './update/updater.ts';

/** If the system is still up after this, the reboot has failed. */
const REBOOT_WAIT_MS = 10 * 60_000;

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
  private readonly recovery: Recovery;
  private readonly updater: Updater;
  private unanswered = 0;

  constructor(config: AgentConfig, ports: Ports) {
    const base = { ...ports, config, journal: new Journal(ports), notices: new Notices(ports.log) };
    this.context = { ...base, identity: new Identity(), labels: new OwnLabels(base), vitals: new Vitals(base) };
    this.recovery = new Recovery(this.context);
    this.updater = new Updater(this.context);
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
    const { journal, system, notices, identity, labels, vitals } = this.context;
    labels.expire();
    vitals.expire();
    let stage: 'recovering' | 'polling' | 'answered' = 'recovering';
    try {
      const board = await this.recovery.run();
      if (!board) return this.ended('rebooting', false);
      for (const warning of labelWarnings(journal.state, board)) notices.warn(warning, warning);

      stage = 'polling';
      const hasEnrolled = await identity.establish(this.context);
      await sendReports(this.context);
      // After an update or an enrolment, the server should hear at once what the device runs.
      if (!options.poll && !this.recovery.hasSettled && !hasEnrolled) return this.ended('idle', false);

      await vitals.checkHealth();
      const offers = await poll(this.context, board);
      stage = 'answered';
      await system.giveProof();
      const isHeld = (await labels.holdUpdates()) && offers.length > 0;
      const outcome = isHeld ? 'backing-off' : await this.updater.pursue(board, offers);
      if (outcome !== 'backing-off' && outcome !== 'rebooting') await journal.save({ problem: undefined });
      if (outcome === 'put-off' || outcome === 'updated') await sendReports(this.context);
      return this.ended(outcome, true);
    } catch (error) {
      const failure = asFailure(error);
      await this.failed(withoutOutput(failure), stage === 'recovering' && options.poll);
      if (stage === 'answered') await sendReports(this.context);
      return {
        ...this.ended('failed', stage === 'answered', error instanceof UpdateFailure ? error.retryAfterMs : 0),
        failure,
      };
    }
  }

  /** Says that the next boot is no crash. Removing the file `RUNNING_MARK` says the same, as a signal handler can. */
  stop(): Promise<void> {
    return this.context.vitals.noteStop();
  }

  /** Each step may fail as well, since the disk or the installer may be the problem. */
  private async failed(problem: Failure, owesPoll: boolean): Promise<void> {
    const { journal, log, notices } = this.context;
    log(problem.reason === 'WITHDRAWN' ? 'info' : 'error', `${problem.reason}: ${problem.detail}`);
    await notices.attempt('Ending the update', this.recovery.unstick(problem.reason));
    // A system that hasn't been looked at must stay without state, or its next start would trust it.
    if (this.recovery.board ?? !journal.isBlank) await notices.attempt('Saving the problem', journal.save({ problem }));
    // It can't act on the answer, but the server should know that it lives.
    if (owesPoll && this.recovery.board) await notices.attempt('The poll', poll(this.context, this.recovery.board));
  }

  private ended(outcome: Cycle['outcome'], answered: boolean, retryAfterMs = 0): Cycle {
    const { config, clock, system } = this.context;
    this.unanswered = outcome === 'failed' && !answered ? this.unanswered + 1 : 0;
    const delayMs =
      outcome === 'rebooting' ? REBOOT_WAIT_MS : nextPollDelay(config, this.unanswered, retryAfterMs, clock.random());
    const untilWindow = outcome === 'put-off' ? system.untilInstallWindow?.() : 0;
    return { outcome, answered, delayMs: untilWindow ? windowDelay(delayMs, untilWindow, clock.random()) : delayMs };
  }
}
