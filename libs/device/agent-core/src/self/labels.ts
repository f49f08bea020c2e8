import { MAX_LABELS, type Labels } from '@pawl/protocol';
import type { Context } from '../context.ts';
import { asFailure } from '../failure.ts';
import type { AgentState } from '../state/state.ts';

/** Stands in for labels that were never read, so that the owner can find such devices, and halt them. */
const UNKNOWN: Labels = { 'pawl-labels': 'unknown' };
/** The wait must end, since only an update can mend the command. It is counted on disk, so in few steps. */
const MAX_WAIT = { milliseconds: 86_400_000, polls: 48 };

type Needs = Pick<Context, 'config' | 'system' | 'journal' | 'notices'>;

/** Without one of its labels, a device could fall inside a rollout for `!lab`, or outside a halt on `rev=c`. */
export class OwnLabels {
  private current: Labels | undefined;
  private areKnown = true;

  constructor(private readonly context: Needs) {}

  /** The system is asked once in a cycle, however often that polls. */
  expire(): void {
    this.current = undefined;
  }

  /** It throws only for a bug, so it can fail neither a poll nor a trial. */
  async get(): Promise<Labels> {
    return (this.current ??= await this.gather());
  }

  /** Whether the answer to this cycle's poll must be passed over. */
  async holdUpdates(): Promise<boolean> {
    const { config, journal } = this.context;
    const { polls_without_labels: polls = 0 } = journal.state;
    if (this.areKnown || polls >= MAX_WAIT.polls || polls * config.pollIntervalMs >= MAX_WAIT.milliseconds)
      return false;
    await journal.save({ polls_without_labels: polls + 1 });
    return true;
  }

  private async gather(): Promise<Labels> {
    const { config, journal, notices } = this.context;
    const { read, fault } = await this.ask();
    const all = { ...config.labels, ...read };
    this.areKnown = fault === undefined || (read !== undefined && fits(all));
    const marked = { ...config.labels, ...UNKNOWN };
    const labels = this.areKnown ? all : fits(marked) ? marked : { ...config.labels };

    const meanwhile = this.areKnown
      ? 'The labels that it gave last are used.'
      : 'Updates wait for it, for a day at most.';
    const warning = fault && `labels_command failed. ${meanwhile} ${fault}`;
    notices.warn('labels', warning);
    const changes: Partial<AgentState> = {
      labels: Object.keys(labels).length > 0 ? labels : undefined,
      read_labels: read,
      // The first words stay, since a command that fails in new words each time would wear the flash.
      labels_problem: warning && (journal.state.labels_problem ?? warning),
      ...(this.areKnown && { polls_without_labels: undefined }),
    };
    await notices.attempt('Saving the labels', journal.save(changes));
    return labels;
  }

  private async ask(): Promise<{ read: Labels | undefined; fault?: string }> {
    const { config, system, journal } = this.context;
    try {
      const read = await system.readLabels?.();
      if (!fits({ ...config.labels, ...read })) throw new Error(`With [labels], it makes more than ${MAX_LABELS}.`);
      return { read };
    } catch (error) {
      return { read: journal.state.read_labels, fault: asFailure(error).detail };
    }
  }
}

function fits(labels: Labels): boolean {
  return Object.keys(labels).length <= MAX_LABELS;
}
