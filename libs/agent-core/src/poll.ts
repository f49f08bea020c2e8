import { SIGNATURE_HEADER, signPoll } from '@pawl/device-signature';
import { describeError, errorCode } from '@pawl/errors';
import { versionFault } from '@pawl/names';
import { parseAnswer, type Offer } from './answer.ts';
import type { Context } from './context.ts';
import { UpdateFailure } from './failure.ts';
import { readBody } from './http.ts';
import { runningVersions } from './inventory.ts';
import type { Board, HttpResponse } from './ports.ts';

const MAX_ANSWER_BYTES = 256 * 1024;

/** Asks the server what the device should run. */
export async function poll(context: Context, board: Board): Promise<Offer[]> {
  const { server, hardware, deviceid, deviceKey } = context.config;
  const { instance } = context.journal.state;
  const versions = [...runningVersions(context.journal.state, board)];
  const tokens = versions.flatMap(([slot, version]) =>
    version && !versionFault(version) ? [`${hardware}-${slot}/${version}`] : [],
  );
  const query = { hardware, deviceid, slots: versions.map(([slot]) => slot).join() };
  const userAgent = [instance ? `pawl-agent/${instance}` : 'pawl-agent', ...tokens].join(' ');
  const headers = {
    'user-agent': userAgent,
    ...(deviceKey && { [SIGNATURE_HEADER]: signPoll(deviceKey, { ...query, userAgent }) }),
  };

  const url = `${server}/firmware/1.x/target_state?${new URLSearchParams(query).toString()}`;
  const { response, body } = await fetchText(context, url, headers).catch((error: unknown) => {
    throw error instanceof UpdateFailure ? error : unreachable(server, error);
  });
  const retryAfterMs = 1000 * (Number(response.headers['retry-after']) || 0);
  return parseAnswer(response.status, body, retryAfterMs).filter(({ image }) => board.slots.has(image.slot));
}

async function fetchText(
  context: Context,
  url: string,
  headers: Record<string, string>,
): Promise<{ response: HttpResponse; body: string }> {
  const response = await context.network.get(url, headers);
  const body = await readBody(context, response, MAX_ANSWER_BYTES);
  if (!body) throw new UpdateFailure('BAD_ANSWER', "The server's answer doesn't end.");
  return { response, body: body.toString() };
}

function unreachable(server: string, error: unknown): UpdateFailure {
  if (['CERT_NOT_YET_VALID', 'CERT_HAS_EXPIRED'].includes(errorCode(error) ?? '')) {
    return new UpdateFailure(
      'CLOCK_WRONG',
      `${server}: ${describeError(error)}. This device's clock may not be set yet.`,
    );
  }
  return new UpdateFailure('SERVER_UNREACHABLE', `${server}: ${describeError(error)}`);
}
