import type { Context } from '../context.ts';
import { asFailure, UpdateFailure, withOutput } from '../failure.ts';
import { componentsIn, type Failure } from '../lifecycle/index.ts';
import type { Board } from '../ports.ts';
import { poll } from '../server/poll.ts';
import type { Named } from '../state/state.ts';
import { requireSigned } from '../trust/manifests.ts';
import { requireOwnBundleTaken } from './own-bundle.ts';
import { isBlameless } from './verdicts.ts';

const RETRY_MS = 10_000;

/** Throws an `UpdateFailure` while the system falls short. */
type Check = () => Promise<unknown>;

export async function systemEpochs({ system }: Context, slots: Iterable<string>): Promise<Map<string, number>> {
  const epochs = new Map<string, number>();
  try {
    for (const slot of slots) epochs.set(slot, await system.epoch(slot));
  } catch (error) {
    throw new UpdateFailure('EPOCH_UNREADABLE', asFailure(error).detail);
  }
  return epochs;
}

/** Says why the running firmware must not be accepted. Beside the owner's check, it must be able to take the next update. */
export function trialFault(context: Context, board: Board, changes: Named[]): Promise<Failure | undefined> {
  return firstFault(context, [
    () => systemEpochs(context, board.slots.keys()),
    () => requireOwnBundleTaken(context, board, changes),
    () => requireOwnManifestTaken(context),
    () => requireHealth(context),
    () => requireServer(context, board),
  ]);
}

/** For a system that has no state. It may be new from the factory, or on a trial that can't see its record. */
export function strangerFault(context: Context, board: Board): Promise<Failure | undefined> {
  const { disk } = context;
  return firstFault(context, [
    () => systemEpochs(context, board.slots.keys()),
    () => disk.truncate('probe', 0).then(() => disk.remove('probe')),
    () => requireHealth(context),
  ]);
}

/** Services and networks take their time after a boot, so each check is repeated until the trial's time is up. */
async function firstFault({ clock, config }: Context, checks: Check[]): Promise<Failure | undefined> {
  const deadline = clock.now() + config.trialTimeoutMs;
  let undecided: Failure | undefined;
  for (const check of checks) {
    for (;;) {
      try {
        await check();
        break;
      } catch (error) {
        const [fault, left] = [asFailure(error), deadline - clock.now()];
        if (left <= 0) {
          if (!isBlameless(fault) || fault.reason === 'SERVER_UNREACHABLE') return fault;
          // A later check may find the firmware's own fault, such as a broken network that keeps the clock from being set.
          undecided ??= fault;
          break;
        }
        const asked = error instanceof UpdateFailure ? error.retryAfterMs : 0;
        await clock.sleep(Math.min(left, Math.max(asked, RETRY_MS * (0.5 + clock.random()))));
      }
    }
  }
  return undecided;
}

async function requireHealth({ system }: Context): Promise<void> {
  const illness = await system.checkHealth?.();
  if (illness !== undefined) throw withOutput(new UpdateFailure('UNHEALTHY', illness.detail), illness.output);
}

/** Firmware whose config has the wrong keys or vendor would refuse every later manifest too. */
async function requireOwnManifestTaken({ config, journal }: Context): Promise<void> {
  for (const [, { active }] of componentsIn(journal.store, 'TRIAL')) {
    if (!config.trust || !active?.signed || active.carried) continue;
    const fault = await requireSigned(config.trust, active, active.signed).then(() => undefined, asFailure);
    if (fault)
      throw new UpdateFailure('CANNOT_UPDATE', `The new system refuses the manifest that brought it. ${fault.detail}`);
  }
}

async function requireServer(context: Context, board: Board): Promise<void> {
  if (!context.config.trialNeedsServer) return;
  await poll(context, board).catch((error: unknown) => {
    if (!(error instanceof UpdateFailure) || error.reason === 'CLOCK_WRONG') throw error;
    throw new UpdateFailure('SERVER_UNREACHABLE', error.message, error.retryAfterMs);
  });
}
