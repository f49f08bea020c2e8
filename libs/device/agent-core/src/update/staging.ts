// From verified files to a reboot.
import type { Context } from '../context.ts';
import { asFailure, UpdateFailure, withOutput } from '../failure.ts';
import { install } from '../lifecycle/index.ts';
import type { Board, Partition } from '../ports.ts';
import type { Offer } from '../server/answer.ts';
import { poll } from '../server/poll.ts';
import { announceReboot } from '../server/reporting.ts';
import { runningContents, spareHolds, withoutRecords, withVersions } from '../state/inventory.ts';
import { areSame, describeImages, nameOf, type Contents, type Image } from '../state/state.ts';
import { withTransfer } from '../state/transfers.ts';
import { blamed, succeeded } from '../trial/verdicts.ts';
import { cancel, cleanUp, isStreamed } from './candidates.ts';
import { fileOf } from './download.ts';
import { Link } from './link.ts';
import { imagesOf, planUpdate, type Plan } from './plan.ts';
import { lackOfRoom } from './room.ts';
import { isLinkTrouble } from './stream.ts';
import { installStreamed, noteStreamFault } from './streaming.ts';

export type Staged = 'rebooting' | 'put-off' | 'updated';

export async function stage(context: Context, board: Board, plan: Plan): Promise<Staged> {
  const { journal, installer, system, vitals, log } = context;
  const changes = imagesOf(plan.changes);
  if (system.untilInstallWindow?.()) {
    log('info', `${describeImages(changes)} is ready, and waits for the install window.`);
    return 'put-off';
  }
  await fillPartitions(context, board, plan);

  if (!plan.hasFallback) {
    await journal.save(succeeded(context, install(journal.store), changes));
    await cleanUp(context);
    return 'updated';
  }

  // Asked before the activation: while the owner puts it off, no chance reboot starts it, and a pause still stops it.
  const objection = system.untilInstallWindow?.() ? 'the install window has closed' : await system.rebootObjection();
  if (objection) {
    log('info', `${describeImages(changes)} is ready, and the reboot is put off: ${objection}`);
    return 'put-off';
  }
  for (const { image, url: link } of await requireStillWanted(context, board, plan))
    if (isStreamed(context, image)) await journal.save(withTransfer(journal.state, image, { link }));

  const pending = {
    to: board.spare,
    boot_id: await system.bootId(),
    activated: false,
    starts: 0,
    changes,
    set: plan.set,
  };
  await journal.save({
    store: install(journal.store),
    switch: pending,
    contents: withVersions(journal.state, board, plan.set),
  });
  await announceReboot(context);
  // The one step that moves every slot at once.
  await installer.activate(board.spare);
  await journal.save({ switch: { ...pending, activated: true } });
  log('info', `Rebooting into ${board.spare}.`);
  await vitals.reboot();
  return 'rebooting';
}

async function fillPartitions(context: Context, board: Board, plan: Plan): Promise<void> {
  const { journal, installer } = context;
  const offers = plan.bundles.filter(({ image }) => !spareHolds(journal.state, board, image.slot, image.sha256));
  if (offers.length + plan.copies.length === 0) return;

  for (const { image } of offers) if (!isStreamed(context, image)) await requireInstallable(context, image);
  await requireStillWanted(context, board, plan);
  if (plan.hasFallback) {
    // The running group is about to be the only one that can boot.
    await installer.activate(board.booted);
    await installer.markBad(board.spare);
  }

  for (const slot of plan.copies) {
    const { identity, version } = runningContents(journal.state, partitionsOf(board, slot).running);
    await fill(context, board, slot, { identity, version }, () => installer.copy(slot).catch(failedToWrite(slot)));
  }
  for (const offer of offers) {
    const { slot, sha256: identity, version } = offer.image;
    const hearsay = isStreamed(context, offer.image) && !context.config.trust && { unverified: true };
    await fill(context, board, slot, { identity, version, ...hearsay }, () => writeBundle(context, board, offer));
  }
}

/** If the bundle or this system is what fails a stream, the next try is a download, where there is room for one. */
async function writeBundle(context: Context, board: Board, { image, url }: Offer): Promise<void> {
  const { slot } = image;
  if (!isStreamed(context, image)) return context.installer.install(slot, fileOf(image)).catch(failedToWrite(slot));
  try {
    await installStreamed(context, new Link(context, board, image, url));
  } catch (error) {
    if (isLinkTrouble(error)) throw error;
    const why = await noteStreamFault(context, image, error);
    if (await lackOfRoom(context, [image])) failedToWrite(slot)(error);
    await cancel(context, [image], asFailure(why));
    throw why;
  }
}

function failedToWrite(slot: string): (error: unknown) => never {
  return (error) => {
    const { detail, output } = asFailure(error);
    throw withOutput(new UpdateFailure('INSTALL_FAILED', `Writing ${slot} failed: ${detail}`), output);
  };
}

async function fill(
  { journal, installer }: Context,
  board: Board,
  slot: string,
  contents: Omit<Contents, 'stamp'>,
  write: () => Promise<void>,
): Promise<void> {
  await journal.save({ contents: withoutRecords(journal.state, [partitionsOf(board, slot).target]) });
  await write();
  const { id, stamp } = partitionsOf(await installer.inspect(), slot).target;
  await journal.save({ contents: { ...journal.state.contents, [id]: { ...contents, stamp } } });
}

async function requireInstallable(context: Context, image: Image): Promise<void> {
  try {
    await context.installer.check(image.slot, fileOf(image));
  } catch (error) {
    const why = asFailure(error);
    if (why.reason === 'BUNDLE_REFUSED')
      await cancel(context, [image], why, blamed(context.journal.state, [nameOf(image)], why));
    throw error;
  }
}

/** Downloads and writes take long, and someone may have paused the rollout meanwhile. Gives the newest offers. */
async function requireStillWanted(context: Context, board: Board, plan: Plan): Promise<Offer[]> {
  const now = planUpdate(context.journal.state, board, await poll(context, board));
  const changes = imagesOf(plan.changes);
  if (now && areSame(imagesOf(now.changes), changes)) return now.changes;
  throw new UpdateFailure('WITHDRAWN', `${describeImages(changes)} is no longer the target, so it is not activated.`);
}

function partitionsOf(board: Board, slot: string): { running: Partition; target: Partition } {
  const partitions = board.slots.get(slot);
  if (!partitions) throw new Error(`The installer no longer knows the slot ${slot}.`);
  return { running: partitions.running, target: partitions.spare ?? partitions.running };
}
