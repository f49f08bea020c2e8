import type { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { TargetIndex } from '@pawl/rules';

/** An index that answers for one slot of one device as the edge did at a position. It reads nothing else of the log. */
export async function pastIndex(
  log: EventLog,
  { hardware, slot, deviceid }: { hardware: string; slot: string; deviceid: string },
  until: number,
): Promise<TargetIndex> {
  const past = { after: 0, until };
  const moves = { stream: streams.devices(hardware), patterns: [{ deviceid }, { deviceids: [deviceid] }] };
  const events = [
    ...(await log.all({ ...past, stream: streams.halts(hardware) })),
    ...(await log.search({ ...past, ...moves }, 'desc', 1)),
    ...(await log.all({ ...past, stream: streams.blocks(hardware), patterns: [{ deviceid }] })),
  ];
  // The slots that share a set with it have a say too.
  const slots = new Set([slot]);
  for (const slot of slots) {
    const firmware = await log.all({
      ...past,
      streamsUnder: streams.release({ hardware, slot, version: '' }),
      type: 'firmware',
    });
    const rollouts = await log.all({
      ...past,
      streamsUnder: streams.scope({ hardware, slot, branch: '' }),
      type: 'rollout',
    });
    for (const event of [...firmware, ...rollouts]) {
      events.push(event);
      if (event.type === 'rollout.created') for (const member of event.data.set ?? []) slots.add(member.slot);
    }
  }
  const index = new TargetIndex();
  for (const event of events.sort((one, other) => one.position - other.position)) index.apply(event);
  return index;
}
