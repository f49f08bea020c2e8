import { name, quote, version } from '@pawl/names';
import * as z from 'zod';
import { UpdateFailure } from './failure.ts';
import type { Image } from './state.ts';

export interface Offer {
  image: Image;
  url: string;
  epoch: number;
  manifestUrl: string | undefined;
}

const hex = (digits: number): z.ZodString => z.string().regex(new RegExp(`^[0-9a-f]{${digits}}$`));

const link = z.url({ protocol: /^https?$/ });

const targetState = z.object({
  slots: z.array(
    z.object({
      name,
      version,
      url: link,
      // An agent without keys has no use for it, and to one with keys a bad link is a missing manifest.
      manifest_url: link.optional().catch(undefined),
      size: z.int().positive(),
      md5: hex(32),
      sha256: hex(64),
      version_seq: z.int().nonnegative(),
      // So that a change in how epochs are written can't stop all updates.
      epoch: z.int().nonnegative().catch(0),
    }),
  ),
});

const problem = z.object({ code: z.string(), detail: z.string() });

/** The offers in an answer of the Updater API. There are none if the device should keep what it has. */
export function parseAnswer(status: number, body: string, retryAfterMs: number): Offer[] {
  const json = parseJson(body);
  const refusal = problem.safeParse(json).data;
  // A proxy's own 404 proves nothing about the server.
  if (status === 204 || (status === 404 && refusal?.code === 'no-target')) return [];
  if (status !== 200) {
    const detail = `The server answered ${status}: ${refusal ? refusal.detail.slice(0, 300) : quote(body)}`;
    throw new UpdateFailure(
      status >= 500 || status === 429 ? 'SERVER_UNREACHABLE' : 'BAD_ANSWER',
      detail,
      retryAfterMs,
    );
  }

  if (json === undefined) throw new UpdateFailure('BAD_ANSWER', `The server's answer is not JSON: ${quote(body)}`);
  const { data, error } = targetState.safeParse(json);
  if (!data) {
    const place = error.issues[0]?.path.join('.') ?? '';
    throw new UpdateFailure('BAD_ANSWER', `The server's answer has no valid ${place || 'slots'}.`);
  }
  if (new Set(data.slots.map((slot) => slot.name)).size < data.slots.length) {
    throw new UpdateFailure('BAD_ANSWER', "The server's answer names a slot twice.");
  }
  return data.slots.map(({ name: slot, url, epoch, manifest_url: manifestUrl, ...image }) => ({
    image: { slot, ...image },
    url,
    epoch,
    manifestUrl,
  }));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
