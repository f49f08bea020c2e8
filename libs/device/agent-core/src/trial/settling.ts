// From a reboot to a verdict. Each step can be repeated, since a power cut may come between any two.
import * as store from '../lifecycle/index.ts';
import type { Context } from '../context.ts';
import { failure } from '../failure.ts';
import type { Board } from '../ports.ts';
import { sendReports } from '../server/reporting.ts';
import { withLabels, withoutRecords } from '../state/inventory.ts';
import type { AgentState, Switch } from '../state/state.ts';
import { trialFault } from './trial.ts';
import { blamed, failedTrial, isBlameless, succeeded, withStrikes } from './verdicts.ts';
import { withMismatches } from './version-check.ts';

/** The bootloader should give up first, but one whose attempts are locked or reset never does. */
const MAX_TRIAL_STARTS = 6;

/** Brings the store in line with what the bootloader really did. */
export async function settle(context: Context, board: Board, pending: Switch): Promise<'settled' | 'rebooting'> {
  if (board.booted === pending.to) return onNewGroup(context, board, pending);
  await onOldGroup(context, board, pending);
  return 'settled';
}

async function onNewGroup(context: Context, board: Board, pending: Switch): Promise<'settled' | 'rebooting'> {
  const { journal, installer, vitals, log } = context;
  if (!isIn(context, 'REJECTED')) {
    // A power cut in a trial is not a verdict. While the bootloader starts the new group again, the trial goes on.
    await journal.save({
      ...(isIn(context, 'STAGED') && {
        store: store.reboot(journal.store),
        contents: withLabels(journal.state, board),
      }),
      switch: { ...pending, starts: pending.starts + 1 },
    });

    await sendReports(context);

    const fault =
      pending.starts < MAX_TRIAL_STARTS
        ? await trialFault(context, board, pending.changes)
        : failure('TRIAL_UNFINISHED', `The trial was cut short ${pending.starts} times.`);
    if (!fault) {
      await installer.markGood(board.booted);
      await journal.save({
        ...succeeded(context, withMismatches(store.accept(journal.store), board), pending.changes),
        accepted_on: board.booted,
      });
      return 'settled';
    }
    const why = withStrikes(journal.state, pending.changes, fault);
    await journal.save({ store: store.reject(journal.store, why), ...failedTrial(journal.state, pending, why) });
  }

  await returnTo(context, board.spare, board.booted);
  await sendReports(context);
  log('warning', `Rebooting to fall back on ${board.spare}.`);
  await vitals.reboot();
  return 'rebooting';
}

async function onOldGroup(context: Context, board: Board, pending: Switch): Promise<void> {
  const { journal, system } = context;
  const wasTried = pending.activated && (board.primary !== pending.to || pending.boot_id !== (await system.bootId()));

  // A cut between the activation and its record makes a failed boot look like this too. It is then tried once more.
  if (isIn(context, 'STAGED') && !wasTried) {
    const why = failure('INTERRUPTED', 'It was interrupted before its reboot, and starts over.');
    await journal.save({ switch: { ...pending, activated: false } });
    await returnTo(context, board.booted, pending.to);
    return conclude(context, pending, why, { store: store.reject(journal.store, why) });
  }

  const { why, blame } = whyItFellBack(context, board, pending);
  await returnTo(context, board.booted, pending.to);
  const spares = [...board.slots.values()].map(({ spare }) => spare);
  const contents = withoutRecords(journal.state, isBlameless(why) ? [] : spares);
  await conclude(context, pending, why, { store: store.reboot(journal.store, why), contents, ...blame });
}

function whyItFellBack(
  context: Context,
  board: Board,
  { to, changes, set }: Switch,
): { why: store.Failure; blame: Partial<AgentState> } {
  const { journal } = context;
  const rejection = store.componentsIn(journal.store, 'REJECTED')[0]?.[1].failure;
  if (rejection) return { why: rejection, blame: {} };
  if (isIn(context, 'TRIAL')) {
    const why = failure('TRIAL_UNFINISHED', `${to} booted, but restarted until its attempts ran out.`);
    return { why, blame: blamed(journal.state, set, why) };
  }
  // What doesn't get as far as the agent is the boot slot's fault, so the other slots may come again with its fix.
  const why = failure('BOOT_FAILED', `${to} did not boot, and the bootloader fell back on ${board.booted}.`);
  const booted = changes.filter(({ slot }) => slot === board.bootSlot);
  return { why, blame: blamed(journal.state, booted.length > 0 ? booted : set, why) };
}

function conclude(
  { journal }: Context,
  { changes }: Switch,
  why: store.Failure,
  also: Partial<AgentState>,
): Promise<void> {
  return journal.save({ ...also, switch: undefined, last_update: { images: changes, failure: why } });
}

/** In this order, one group can boot at every moment. */
export async function returnTo({ installer }: Context, good: string, abandoned: string): Promise<void> {
  await installer.activate(good);
  await installer.markBad(abandoned);
}

function isIn({ journal }: Context, state: store.State): boolean {
  return store.componentsIn(journal.store, state).length > 0;
}
