import { DEFAULT_BRANCH } from '../fleet/branches.ts';
import type { IndexedRollout } from '../targeting/target-index.ts';

/** Warns of stones on other branches that don't count for a rollout's devices. `others` are of its hardware, oldest first. */
export function passedStonesWarning(rollout: IndexedRollout, others: IndexedRollout[]): string | undefined {
  const ofSlot = others.filter(({ slot }) => slot === rollout.slot);
  const own = ofSlot.filter(({ branch, id }) => branch === rollout.branch && id < rollout.id);
  // Whoever was below an earlier complete rollout has passed the stones before it already.
  const floor = own.findLast(({ percent, only }) => percent === 100 && !only)?.firmware.version_seq ?? 0;
  const stones = ofSlot.filter(({ steppingStone }) => steppingStone);
  const counting = stones.filter(
    (stone) => own.includes(stone) || (stone.branch === DEFAULT_BRANCH && stone.percent === 100),
  );
  const passed = stones.filter(
    ({ firmware }) =>
      floor < firmware.version_seq &&
      firmware.version_seq < rollout.firmware.version_seq &&
      !counting.some((stone) => stone.firmware === firmware),
  );
  if (passed.length === 0) return undefined;
  const named = passed.map(({ id, branch, firmware }) => `${firmware.version} (rollout ${id} on ${branch})`);
  return (
    `Devices on ${rollout.branch} would pass over the stepping ${passed.length === 1 ? 'stone' : 'stones'} ` +
    `${named.join(', ')}. A stone counts for them only at 100%, on their own branch or on ${DEFAULT_BRANCH}.`
  );
}
