// What an update's end adds to the state. It is saved in the same write as the store's transition.
import { classOfFailure } from '@pawl/protocol';
import type { Context } from '../context.ts';
import { failure, withoutOutput } from '../failure.ts';
import { componentsIn, type Failure, type FirmwareStore } from '../lifecycle/index.ts';
import { areSame, type AgentState, type Image, type Named, type Switch } from '../state/state.ts';

/** The oldest are dropped past this. The server has long stopped offering them. */
const MAX_BAD_SETS = 100;
/** An outage can spoil a trial or two. Firmware that never reaches the server has broken the network. */
const MAX_STRIKES = 3;
/** Some days, at the default interval. */
const MAX_POLLS_TO_SKIP = 255;

export function succeeded(
  { journal, config }: Context,
  store: FirmwareStore<Image>,
  images: Named[],
): Partial<AgentState> {
  const accepted = { ...journal.state.accepted };
  for (const [slot, { active }] of componentsIn(store, 'UPDATED')) {
    // An agent without keys may have staged it, on nothing but the server's word.
    if (config.trust && !active?.signed) continue;
    accepted[slot] = Math.max(accepted[slot] ?? 0, active?.version_seq ?? 0);
  }
  return { store, accepted, switch: undefined, unconfirmed: undefined, last_update: { images } };
}

export function blamed({ bad }: AgentState, images: Named[], why: Failure): Partial<AgentState> {
  return { bad: [...bad, { images, ...withoutOutput(why) }].slice(-MAX_BAD_SETS) };
}

/** A trial that failed is held against all that ran in it together, unless the network or the clock may be at fault. */
export function failedTrial(state: AgentState, { changes: images, set }: Switch, fault: Failure): Partial<AgentState> {
  if (!isBlameless(fault)) return { ...blamed(state, set, fault), unconfirmed: undefined };
  const { trials, strikes } = earlierTrials(state, images);
  const polls_to_skip = Math.min(2 ** trials - 1, MAX_POLLS_TO_SKIP);
  return {
    unconfirmed: {
      images,
      trials: trials + 1,
      strikes: strikes + Number(fault.reason === 'SERVER_UNREACHABLE'),
      polls_to_skip,
    },
  };
}

export function withStrikes(state: AgentState, images: Named[], fault: Failure): Failure {
  if (fault.reason !== 'SERVER_UNREACHABLE' || earlierTrials(state, images).strikes + 1 < MAX_STRIKES) return fault;
  return failure('NETWORK_BROKEN', `It reached no server in ${MAX_STRIKES} trials. ${fault.detail}`);
}

export function isBlameless({ reason }: Failure): boolean {
  return !classOfFailure(reason).blamesTrial;
}

function earlierTrials({ unconfirmed }: AgentState, images: Named[]): { trials: number; strikes: number } {
  return unconfirmed && areSame(unconfirmed.images, images) ? unconfirmed : { trials: 0, strikes: 0 };
}
