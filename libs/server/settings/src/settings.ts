import { resolve } from 'node:path';
import { z } from 'zod';
import { natsSettings } from './nats-settings.ts';
import { signInSettings } from './sign-in-settings.ts';
import { storageSettings } from './storage-settings.ts';
import { baseUrl, DAY, seconds, whole } from './values.ts';
import { webhookSettings } from './webhook-settings.ts';

export const secret = z
  .string()
  .regex(/^[!-~]{16,512}$/, { error: 'must be 16 to 512 printable ASCII characters, without spaces' });

export const secrets = z
  .string()
  .transform((text) => text.split(/\s+/))
  .pipe(z.array(secret));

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
  PAWL_KEEP_ALIVE_TIMEOUT: seconds(DAY).optional(),
  ...storageSettings,
  ...natsSettings,
  PAWL_STORAGE_URL: baseUrl.optional(),
  PAWL_UPDATER_URL: baseUrl.optional(),
  PAWL_CDN_URL: baseUrl.optional(),
  // S3 signs for a week at most.
  PAWL_DOWNLOAD_TTL: seconds(7 * DAY).default(DAY),
  PAWL_UPLOAD_TTL: seconds(365 * DAY).default(7 * DAY),
  // Well past the week of devices that a funnel counts as eligible.
  PAWL_FLEET_RETENTION_DAYS: whole(30, 36_500, ' of days').optional(),
  PAWL_EDGE_MAX_STALENESS: seconds(365 * DAY).default(300),
  PAWL_EDGE_MAX_CONNECTIONS: whole(1, 1_000_000).default(10_000),
  // Clients read it as a time of day.
  PAWL_HAWKBIT_POLL_INTERVAL: seconds(DAY - 1).default(300),
  PAWL_LOG_LEVEL: z.enum(['info', 'warn', 'error'], { error: 'must be info, warn or error' }).default('info'),
  PAWL_DEVICE_AUTH: z.enum(['on', 'off'], { error: 'must be on or off' }).default('on'),
  PAWL_ADMIN_TOKEN: secret.optional(),
  PAWL_FLEET_KEY: secrets.optional(),
  ...signInSettings,
  ...webhookSettings,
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
