import type { History, Sighting, Violation } from './history.ts';

/** hawkBit's clients know an action by its id alone, so one that changes or comes back makes them install again. */
export function* checkActions({ sightings, restores, ddiFailures }: History): Generator<Violation> {
  for (const detail of ddiFailures) yield { property: 'wrong-refusal', detail };

  // Actions are not in the log, so a restore takes them back, and their ids with them.
  const eras = Map.groupBy(sightings, ({ at }) => restores.filter(({ from }) => from < at).length);
  for (const era of eras.values()) {
    for (const detail of [...sharedIds(era), ...changedIds(era)]) yield { property: 'unstable-action', detail };
  }
}

function* sharedIds(sightings: Sighting[]): Generator<string> {
  for (const [id, alike] of Map.groupBy(sightings, (one) => one.id)) {
    const devices = new Set(alike.map(({ device }) => device));
    const versions = new Set(alike.flatMap(({ version }) => version ?? []));
    if (devices.size > 1 || versions.size > 1) yield `Action ${id} stood for ${[...devices, ...versions].join(', ')}.`;
  }
}

/** An action ends only by its device's word, and then for good. */
function* changedIds(sightings: Sighting[]): Generator<string> {
  for (const [device, own] of Map.groupBy(sightings, (one) => one.device)) {
    const closings = new Map<number, Sighting['closing']>();
    let last: number | undefined;
    for (const { id, at, closing } of own) {
      const told = `At ${Math.round(at)} ms, ${device} was given action ${id}`;
      if (closings.get(id) === 'acknowledged') yield `${told}, which it had closed.`;
      else if (last !== undefined && id !== last && !closings.has(last)) yield `${told}, though ${last} was open.`;
      if (closing) closings.set(id, closing);
      last = id;
    }
  }
}
