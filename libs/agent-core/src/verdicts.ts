// What an update's end adds to the state. It is saved in the same write as the store's transition.
import { componentsIn, type Failure, type FirmwareStore } from '@pawl/firmware-store';
import { areSame, type AgentState, type Image, type Named } from './state.ts';

/** The oldest are dropped past this. The server has long stopped offering them. */
const MAX_BAD_SETS = 100;
/** An outage can spoil a trial or two. Firmware that never reaches the server has broken the network. */
const MAX_STRIKES = 3;

export function succeeded(state: AgentState, store: FirmwareStore<Image>, images: Named[]): Partial<AgentState> {
  const accepted = { ...state.accepted };
  for (const [slot, { active }] of componentsIn(store, 'UPDATED')) {
    accepted[slot] = Math.max(accepted[slot] ?? 0, active?.version_seq ?? 0);
  }
  return { store, accepted, switch: undefined, unconfirmed: undefined, last_update: { images } };
}

export function blamed({ bad }: AgentState, images: Named[], failure: Failure): Partial<AgentState> {
  return { bad: [...bad, { images, ...failure }].slice(-MAX_BAD_SETS) };
}

/** A trial that failed is held against its images, unless the network or the clock may be at fault. */
export function failedTrial(state: AgentState, images: Named[], failure: Failure): Partial<AgentState> {
  if (failure.reason !== 'SERVER_UNREACHABLE' && failure.reason !== 'CLOCK_WRONG')
    return blamed(state, images, failure);
  const earlier = state.unconfirmed && areSame(state.unconfirmed.images, images) ? state.unconfirmed : undefined;
  const strikes = (earlier?.strikes ?? 0) + (failure.reason === 'CLOCK_WRONG' ? 0 : 1);
  if (strikes >= MAX_STRIKES) return { ...blamed(state, images, failure), unconfirmed: undefined };
  return { unconfirmed: { images, trials: (earlier?.trials ?? 0) + 1, strikes } };
}
