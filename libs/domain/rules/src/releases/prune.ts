import { streamOf, type PawlEvent } from '@pawl/events';
import { scopeOf } from '../rollouts/scope.ts';
import { offerable } from '../rollouts/sway.ts';
import { releaseOf, type Firmware } from './release.ts';

/**
 * The firmware whose image can go, oldest first: no rollout can offer it again, and it isn't among the `keep` newest
 * of its slot. `history` is all that the log has of one hardware's firmware and rollouts.
 */
export function prunable(history: PawlEvent[], keep: number): Firmware[] {
  const streams = [...Map.groupBy(history, streamOf).values()];
  const offered = new Set(streams.flatMap((stream) => offerable(scopeOf(stream))).map(({ versionSeq }) => versionSeq));
  const stored = streams
    .map(releaseOf)
    .flatMap((release) => (release.stage === 'registered' && !release.isPruned ? [release.upload] : []))
    .sort((one, other) => one.version_seq - other.version_seq);
  const newest = [...Map.groupBy(stored, ({ slot }) => slot).values()].flatMap((ofSlot) =>
    ofSlot.toReversed().slice(0, keep),
  );
  return stored.filter((firmware) => !offered.has(firmware.version_seq) && !newest.includes(firmware));
}

export function pruneFirmware({ upload_id, hardware, slot, version, version_seq }: Firmware): PawlEvent {
  return { type: 'firmware.pruned', data: { upload_id, hardware, slot, version, version_seq } };
}
