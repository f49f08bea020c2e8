// The JSON that devices send. Fields that aren't named here are ignored.
import type { IncomingMessage } from 'node:http';
import { LIMITS, parseBody, Problem } from '@pawl/api';
import { REPORT_LIMITS, version } from '@pawl/protocol';
import { EXECUTIONS, type AttributeChange, type Feedback } from '@pawl/rules';
import { decodeJson, readBytes } from '@pawl/runtime';
import { z } from 'zod';

const KEPT_LINES = 10;
const DETAILS = /^("details"\s*:\s*)\[(.*)\]/s;
const { hawkbitAttributes: MAX_ATTRIBUTES, hawkbitAttributeLength: MAX_LENGTH } = LIMITS;

/** In any case, as hawkBit takes them. */
function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  const error = `must be one of: ${words.join(', ')}`;
  return z.string().toLowerCase().pipe(z.enum(words, { error }));
}

const feedback = z.object({
  status: z.object({
    execution: oneOf(EXECUTIONS),
    result: z.object({
      finished: oneOf(['success', 'failure', 'none']),
      progress: z
        .object({ cnt: z.number(), of: z.number().default(1) })
        .optional()
        .catch(undefined),
    }),
    details: z.array(z.string()).catch([]),
  }),
});

const attribute = z
  .string()
  .max(MAX_LENGTH, { error: `must have at most ${MAX_LENGTH} characters` })
  .refine((text) => text.isWellFormed() && !text.includes('\0'), { error: 'must be valid Unicode, without NUL' });

const configData = z.object({
  mode: oneOf(['merge', 'replace', 'remove']).nullish(),
  data: z
    .record(
      z.string(),
      z
        .union([z.string(), z.number(), z.boolean(), z.null()], { error: 'must be text' })
        .transform((value) => String(value ?? ''))
        .pipe(attribute),
    )
    .refine((data) => Object.keys(data).every((key) => attribute.safeParse(key).success), {
      error: `must have keys of at most ${MAX_LENGTH} characters of valid Unicode, without NUL`,
    }),
});

export async function readFeedback(request: IncomingMessage): Promise<Feedback> {
  const { execution, result, details } = parseBody(feedback, decodeFeedback(await read(request))).status;
  const lines = details
    .map((line) =>
      line
        .slice(0, REPORT_LIMITS.detailLength)
        .toWellFormed()
        .replace(/\p{Cc}/gu, ' ')
        .trim(),
    )
    .filter(Boolean)
    .slice(-KEPT_LINES);
  return { execution, ...result, lines, precedesReboot: request.headers['user-agent']?.startsWith('rauc-hawkbit') };
}

/** SWUpdate pastes its error messages into the JSON unescaped. To refuse those would lose the failure. */
function decodeFeedback(bytes: Buffer): unknown {
  try {
    return decodeJson(bytes);
  } catch {
    const text = String(bytes);
    const start = text.indexOf('"details"');
    const [, name, list] = (start >= 0 && DETAILS.exec(text.slice(start))) || [];
    if (name === undefined || list === undefined) return decodeJson(bytes);
    const lines = list.trim().slice(1, -1).split('","');
    return decodeJson(
      Buffer.from(text.slice(0, start) + name + JSON.stringify(lines) + text.slice(text.lastIndexOf(']') + 1)),
    );
  }
}

export async function readAttributes(request: IncomingMessage): Promise<AttributeChange> {
  const { mode, data } = parseBody(configData, decodeJson(await read(request)));
  requireFewAttributes(data);
  return { mode: mode ?? 'merge', data };
}

export function requireFewAttributes(attributes: object): void {
  const count = Object.keys(attributes).length;
  if (count > MAX_ATTRIBUTES)
    throw new Problem('bad-body', `That makes ${count} attributes, and a device may have ${MAX_ATTRIBUTES}.`);
}

export async function readConfirmation(request: IncomingMessage): Promise<boolean> {
  const body = z.object({ confirmation: oneOf(['confirmed', 'denied']) });
  return parseBody(body, decodeJson(await read(request))).confirmation === 'confirmed';
}

export async function readVersion(request: IncomingMessage): Promise<string> {
  return parseBody(z.object({ version }), decodeJson(await read(request))).version;
}

export function read(request: IncomingMessage): Promise<Buffer> {
  return readBytes(request, LIMITS.hawkbitBodyBytes);
}
