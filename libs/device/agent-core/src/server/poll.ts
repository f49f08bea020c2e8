import {
  INSTALLED_HEADER,
  labelTokens,
  SIGNATURE_HEADER,
  signPoll,
  versionFault,
  wellbeingTokens,
} from '@pawl/protocol';
import type { Context } from '../context.ts';
import type { Board } from '../ports.ts';
import { randomName } from '../random-name.ts';
import { runningVersions } from '../state/inventory.ts';
import { parseAnswer, type Offer } from './answer.ts';
import { callServer } from './server-call.ts';

/** Asks the server what the device should run. */
export async function poll(context: Context, board: Board): Promise<Offer[]> {
  const { hardware, deviceid } = context.config;
  const deviceKey = await context.identity.key(context);
  const { instance } = context.journal.state;
  const versions = [...runningVersions(context.journal.state, board)];
  const tokens = versions.flatMap(([slot, version]) =>
    version && !versionFault(version) ? [`${hardware}-${slot}/${version}`] : [],
  );
  const query = { hardware, deviceid, slots: versions.map(([slot]) => slot).join() };
  const facts = [...labelTokens(await context.labels.get()), ...wellbeingTokens(context.vitals.wellbeing)];
  const userAgent = [instance ? `pawl-agent/${instance}` : 'pawl-agent', ...tokens, ...facts].join(' ');
  const headers = {
    // Older servers know only the first, and a proxy may rewrite it.
    'user-agent': userAgent,
    [INSTALLED_HEADER]: userAgent,
    ...(deviceKey && { [SIGNATURE_HEADER]: signPoll(deviceKey, { ...query, userAgent }) }),
  };
  // Some CDNs store an answer despite its no-store, and it would outlive a pause.
  const nonce = randomName(context.clock);
  const answer = await callServer(context, '/firmware/1.x/target_state', { ...query, nonce }, { headers });
  return parseAnswer(answer).filter(({ image }) => board.slots.has(image.slot));
}
