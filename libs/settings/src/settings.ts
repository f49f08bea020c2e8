import { resolve } from 'node:path';
import { z } from 'zod';
import { parseS3Url } from './s3-url.ts';

const DAY = 86_400;

function whole(min: number, max: number, unit = ''): z.ZodType<number, string> {
  const error = `must be a whole number${unit} from ${min} to ${max}`;
  return z
    .string()
    .regex(/^\d+$/, { error })
    .transform(Number)
    .pipe(z.number().min(min, { error }).max(max, { error }));
}

function seconds(max: number): z.ZodType<number, string> {
  return whole(1, max, ' of seconds');
}

function isUrl(text: string, protocols: string[]): boolean {
  const url = URL.parse(text);
  try {
    return url !== null && protocols.includes(url.protocol) && !!decodeURIComponent(`${url.username}:${url.password}`);
  } catch {
    return false;
  }
}

function url(protocols: string[], split = (text: string): string[] => [text]): z.ZodString {
  const schemes = protocols.map((protocol) => `${protocol}//`).join(' or ');
  return z.string().refine((text) => split(text).every((one) => isUrl(one, protocols)), {
    error: `must be a URL that starts with ${schemes}, with any special characters in its password percent-encoded`,
    abort: true,
  });
}

const baseUrl = url(['http:', 'https:'])
  .refine((text) => !/[?#@]/.test(text), { error: 'must have no credentials, query or fragment' })
  .transform((text) => new URL(text).href.replace(/\/+$/, ''));

const s3Url = url(['http:', 'https:']).transform((text, context) => {
  const location = parseS3Url(new URL(text));
  if (typeof location !== 'string') return location;
  context.addIssue({ code: 'custom', message: location });
  return z.NEVER;
});

export const secret = z
  .string()
  .regex(/^[!-~]{16,512}$/, { error: 'must be 16 to 512 printable ASCII characters, without spaces' });

export const secrets = z
  .string()
  .transform((text) => text.split(/\s+/))
  .pipe(z.array(secret));

// An issuer is compared as it is written, so its slash stays. Over plain HTTP, anyone on the way could swap its keys.
const issuer = url(['http:', 'https:']).refine((text) => text.startsWith('https:') || isLoopback(text), {
  error: 'must start with https://, unless it is on this machine',
});

const schema = z.object({
  PAWL_DATA_DIR: z
    .string()
    .default('.pawl')
    .transform((folder) => resolve(folder)),
  PAWL_HOST: z.string().default('127.0.0.1'),
  PAWL_STORAGE_PORT: whole(1, 65_535).default(7400),
  PAWL_UPDATER_PORT: whole(1, 65_535).default(7401),
  PAWL_METRICS_PORT: whole(1, 65_535).optional(),
  PAWL_DRAIN_DELAY: whole(0, 300, ' of seconds').default(0),
  PAWL_DRAIN_TIMEOUT: seconds(3600).default(5),
  PAWL_DATABASE_URL: url(['postgres:', 'postgresql:']).optional(),
  PAWL_NATS_URL: url(['nats:', 'tls:'], (text) => text.split(',')).optional(),
  PAWL_NATS_REPLICAS: whole(1, 5).default(1),
  PAWL_S3_URL: s3Url.optional(),
  PAWL_S3_PUBLIC_URL: baseUrl
    .refine((text) => text === new URL(text).origin, { error: 'must have no path' })
    .optional(),
  PAWL_STORAGE_URL: baseUrl.optional(),
  PAWL_UPDATER_URL: baseUrl.optional(),
  PAWL_CDN_URL: baseUrl.optional(),
  // S3 signs for a week at most.
  PAWL_DOWNLOAD_TTL: seconds(7 * DAY).default(DAY),
  PAWL_UPLOAD_TTL: seconds(365 * DAY).default(7 * DAY),
  PAWL_EDGE_MAX_STALENESS: seconds(365 * DAY).default(300),
  PAWL_EDGE_MAX_CONNECTIONS: whole(1, 1_000_000).default(10_000),
  PAWL_LOG_LEVEL: z.enum(['info', 'warn', 'error'], { error: 'must be info, warn or error' }).default('info'),
  PAWL_DEVICE_AUTH: z.enum(['on', 'off'], { error: 'must be on or off' }).default('on'),
  PAWL_ADMIN_TOKEN: secret.optional(),
  PAWL_FLEET_KEY: secrets.optional(),
  PAWL_LOGIN_TTL: seconds(DAY).default(3600),
  PAWL_OIDC_ISSUER: issuer.optional(),
  PAWL_OIDC_AUDIENCE: z.string().optional(),
  PAWL_OIDC_CLIENT_ID: z.string().optional(),
  PAWL_OIDC_CLIENT_SECRET: z.string().optional(),
  PAWL_OIDC_SCOPE: z.string().default('openid'),
  PAWL_OIDC_USER_CLAIM: z.string().default('sub'),
  PAWL_OIDC_GROUPS_CLAIM: z.string().default('groups'),
  PAWL_SSH_KEY: z
    .string()
    .refine((text) => !text.includes('-----'), { error: "must be the key's file, not its text" })
    .optional(),
  PAWL_URL: baseUrl.optional(),
  PAWL_TOKEN: z
    .string()
    .regex(/^[!-~]+$/, { error: 'must be printable ASCII, without spaces' })
    .optional(),
});

export type Settings = z.output<typeof schema>;

export const SETTING_NAMES = Object.keys(schema.shape);

/** An empty variable counts as unset. An error never repeats a value, which may be a secret. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const given = Object.fromEntries(SETTING_NAMES.map((name) => [name, env[name]?.trim() || undefined]));
  const result = schema.safeParse(given);
  if (result.success) return requireWholeOidc(result.data);
  throw new Error(result.error.issues.map(({ path, message }) => `${String(path[0])} ${message}.`).join(' '));
}

function requireWholeOidc(settings: Settings): Settings {
  if (Boolean(settings.PAWL_OIDC_ISSUER) === Boolean(settings.PAWL_OIDC_AUDIENCE ?? settings.PAWL_OIDC_CLIENT_ID))
    return settings;
  throw new Error('OIDC needs PAWL_OIDC_ISSUER, and also PAWL_OIDC_AUDIENCE or PAWL_OIDC_CLIENT_ID.');
}

/** Likely typos. */
export function unknownSettings(env: NodeJS.ProcessEnv): string[] {
  return Object.keys(env).filter((name) => name.startsWith('PAWL_') && !SETTING_NAMES.includes(name));
}

/** The address at which this machine reaches a listener. */
export function localUrl(host: string, port: number): string {
  const reachable = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
}

export function isLoopback(url: string): boolean {
  return /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/.test(URL.parse(url)?.hostname ?? '');
}
