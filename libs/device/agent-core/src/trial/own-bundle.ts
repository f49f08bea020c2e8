// Firmware that has lost its keyring, its tools or its kernel's support would refuse every later bundle too.
import { createHash } from 'node:crypto';
import type { Context } from '../context.ts';
import { asFailure, UpdateFailure, withOutput } from '../failure.ts';
import { componentOf } from '../lifecycle/index.ts';
import type { Board, Bundle } from '../ports.ts';
import type { Image, Named } from '../state/state.ts';
import { transferOf } from '../state/transfers.ts';
import { dropTrialDraft, fileOf, TRIAL_DRAFT } from '../update/download.ts';
import { Link } from '../update/link.ts';
import { lackOfRoom } from '../update/room.ts';
import { isLinkTrouble, Stream } from '../update/stream.ts';

const PIECE_BYTES = 256 * 1024;

export async function requireOwnBundleTaken(context: Context, board: Board, changes: Named[]): Promise<void> {
  const { disk, journal } = context;
  await dropTrialDraft(context);
  for (const { slot } of changes) {
    const { active } = componentOf(journal.store, slot) ?? {};
    // An older agent may have staged it without the file.
    if ((await disk.size(fileOf({ slot }))) !== undefined) await requireTaken(context, slot, fileOf({ slot }));
    else if (active?.streamed) await requireStreamTaken(context, board, active);
  }
}

/** A system that can't stream is still sound if it can download. */
async function requireStreamTaken(context: Context, board: Board, image: Image): Promise<void> {
  const link = new Link(context, board, image, transferOf(context.journal.state, image).link ?? '');
  try {
    await Stream.use(context, link, async (stream) => {
      try {
        await requireTaken(context, image.slot, stream);
      } catch (error) {
        if (isLinkTrouble(error) || (await lackOfRoom(context, [image]))) throw error;
        await saveWhole(context, stream, image);
        await requireTaken(context, image.slot, fileOf(image));
      }
    });
  } catch (error) {
    const { reason, detail } = asFailure(error);
    // Whether the firmware has broken the network is for the trial's poll to say.
    throw reason === 'DOWNLOAD_FAILED' ? new UpdateFailure('INTERRUPTED', detail) : error;
  }
}

async function saveWhole({ disk }: Context, stream: Stream, image: Image): Promise<void> {
  await disk.truncate(TRIAL_DRAFT, 0);
  try {
    const sha256 = createHash('sha256');
    for (let start = 0; start < stream.size; start += PIECE_BYTES) {
      const piece = await stream.read(start, Math.min(PIECE_BYTES, stream.size - start));
      sha256.update(piece);
      await disk.append(TRIAL_DRAFT, piece);
    }
    if (sha256.digest('hex') !== image.sha256) throw new UpdateFailure('DOWNLOAD_FAILED', 'Its link gave other bytes.');
    await disk.sync(TRIAL_DRAFT);
    await disk.rename(TRIAL_DRAFT, fileOf(image));
  } finally {
    await disk.remove(TRIAL_DRAFT);
  }
}

async function requireTaken({ installer }: Context, slot: string, bundle: Bundle): Promise<void> {
  await installer.check(slot, bundle).catch(cannot('verify'));
  await installer.tryMount(bundle).catch(cannot('mount'));
}

function cannot(verb: string): (error: unknown) => never {
  return (error) => {
    // A link may come back, and a clock may yet be set, so neither is held against the version.
    if (isLinkTrouble(error)) throw error;
    const { detail, output } = asFailure(error);
    const words = `The new system can't ${verb} the bundle that brought it: ${detail}`;
    throw withOutput(new UpdateFailure('CANNOT_UPDATE', words), output);
  };
}
