import type { Failure } from '@pawl/firmware-store';
import type { Context } from './context.ts';
import { asFailure, failure, UpdateFailure } from './failure.ts';
import { poll } from './poll.ts';
import type { Board } from './ports.ts';

const RETRY_MS = 10_000;

export async function systemEpochs({ system }: Context, slots: Iterable<string>): Promise<Map<string, number>> {
  const epochs = new Map<string, number>();
  try {
    for (const slot of slots) epochs.set(slot, await system.epoch(slot));
  } catch (error) {
    throw new UpdateFailure('EPOCH_UNREADABLE', asFailure(error).detail);
  }
  return epochs;
}

/**
 * Says why the running firmware must not be accepted. Beside the owner's check, it must be able to take the
 * next update: firmware that can't read its epoch or reach the server could never be replaced.
 */
export async function trialFault(context: Context, board: Board): Promise<Failure | undefined> {
  const { clock, system, config } = context;
  const epochFault = await systemEpochs(context, board.slots.keys()).then(() => undefined, asFailure);
  if (epochFault) return epochFault;

  const deadline = clock.now() + config.trialTimeoutMs;
  for (;;) {
    const illness = await system.checkHealth();
    const fault = illness === undefined ? await serverFault(context, board) : failure('UNHEALTHY', illness);
    const left = deadline - clock.now();
    if (!fault || left <= 0) return fault;
    // Services and networks take their time after a boot.
    await clock.sleep(Math.min(left, RETRY_MS * (0.5 + clock.random())));
  }
}

async function serverFault(context: Context, board: Board): Promise<Failure | undefined> {
  if (!context.config.trialNeedsServer) return undefined;
  const fault = await poll(context, board).then(() => undefined, asFailure);
  return fault && failure(fault.reason === 'CLOCK_WRONG' ? 'CLOCK_WRONG' : 'SERVER_UNREACHABLE', fault.detail);
}
