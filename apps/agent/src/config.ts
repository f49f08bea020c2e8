import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isEnrolled, type AgentConfig } from '@pawl/agent-core';
import { deviceId, deviceIdFault, isDeviceKey, name, type Labels } from '@pawl/protocol';
import { FolderDisk } from '@pawl/safe-file';
import { parsePublicKey, vendorFault } from '@pawl/suit';
import { quote } from '@pawl/text';
import * as z from 'zod';
import { parseProxy, PROXY_FAULT } from './http/proxies.ts';
import { parseWindow, WINDOW_FAULT } from './install-window.ts';
import { labelTableFaults } from './labels.ts';
import { readOwnersFile, readOwnersValue } from './text-file.ts';
import { invisiblesIn, parseToml } from './toml.ts';

const WEEK = 7 * 86_400;
/** Any slower, and the kernel would give up on a streamed read. */
const MIN_RATE = 8;
const RATE_FAULT = `must be a number of kilobytes a second, ${MIN_RATE} or more`;

const text = z.string().min(1, { error: 'must not be empty' });
const seconds = (max: number): z.ZodNumber => {
  const error = `must be a number of seconds from 1 to ${max}`;
  return z.number({ error }).min(1, { error }).max(max, { error });
};

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the schema is the source of the type
function schemaIn(folder: string) {
  const path = text.transform((relative) => resolve(folder, relative));
  const slot = z.strictObject({
    classes: z.array(text).min(1, { error: 'must not be empty' }).optional(),
    version_file: path.optional(),
    epoch_file: path.optional(),
    no_fallback: z.boolean().default(false),
  });
  return z.strictObject({
    server: text
      .refine((url) => /^https?:\/\/[^?#@\s]+$/.test(url) && URL.canParse(url), {
        error: 'must be a URL such as "https://ota.example.com"',
      })
      .transform((url) => url.replace(/\/+$/, '')),
    hardware: name,
    device_id: deviceId.optional(),
    device_id_file: path.optional(),
    key_file: path.optional(),
    enrolment_file: path.optional(),
    ca_file: path.optional(),
    proxy: z
      .string()
      .refine((url) => url === '' || parseProxy(url) !== undefined, { error: PROXY_FAULT })
      .optional(),
    trusted_keys: z
      .array(path, { error: 'must be a list of files, such as ["owner.pub.pem"]' })
      .min(1, { error: 'must not be empty' })
      .optional(),
    vendor: text
      .refine((domain) => !vendorFault(domain), { error: ({ input }) => vendorFault(String(input)) })
      .optional(),
    state_dir: path.default('/data/pawl'),
    epoch_file: path.default('/etc/pawl/epoch.json'),
    rauc_config: path.optional(),
    poll_interval: seconds(WEEK).default(1800),
    trial_timeout: seconds(86_400).default(300),
    trial_needs_server: z.boolean().default(true),
    stream: z.boolean().optional(),
    download_rate_limit: z.number({ error: RATE_FAULT }).min(MIN_RATE, { error: RATE_FAULT }).optional(),
    install_window: z.string().refine(parseWindow, { error: WINDOW_FAULT }).transform(parseWindow).optional(),
    health_check: text.optional(),
    reboot_hook: text.optional(),
    reboot_command: text.default('reboot'),
    labels_command: text.optional(),
    labels: z
      .custom<Labels>((table) => Object.prototype.toString.call(table) === '[object Object]', {
        error: 'must be a table: a line [labels], and below it lines such as region = "eu"',
      })
      .optional(),
    slots: z
      .record(name, slot)
      .refine((slots) => Object.keys(slots).length <= 16, { error: 'must be 16 at most' })
      .prefault({ rootfs: {} }),
  });
}

export type Config = z.output<ReturnType<typeof schemaIn>>;

export const CONFIG_KEYS = Object.keys(schemaIn('/').shape);

/** Paths in it are relative to the file. */
export function readConfig(path: string): Promise<Config & { warnings: string[] }> {
  return readOwnersFile(path, (toml) => {
    const values = parseToml(toml);
    const invisibles = invisiblesIn(values);
    const { data, error } = schemaIn(dirname(resolve(path))).safeParse(values, { error: explain });
    if (!data) {
      const faults = error.issues.map(({ path: keys, message }) => `${keys.join('.') || 'It'} ${message}.`);
      throw new Error([...faults, ...invisibles].join(' '));
    }
    const labelFaults = labelTableFaults(data.labels ?? {}, CONFIG_KEYS);
    if (labelFaults.length > 0) throw new Error(labelFaults.join(' '));
    if ((data.device_id === undefined) === (data.device_id_file === undefined)) {
      throw new Error('It needs either device_id or device_id_file.');
    }
    if ((data.trusted_keys === undefined) !== (data.vendor === undefined)) {
      throw new Error('To take only signed firmware, it needs both trusted_keys and vendor.');
    }
    if (data.stream && !data.trial_needs_server) {
      throw new Error(
        "stream = true needs trial_needs_server = true: a streamed bundle's trial reads it from the server.",
      );
    }
    return { ...data, warnings: invisibles.map((sentence) => `${path}: ${sentence}`) };
  });
}

/** Reads the files that make this device itself. */
export async function identify(config: Config): Promise<AgentConfig> {
  const { server, hardware, device_id: givenId = '', device_id_file: idFile } = config;
  const deviceid = idFile ? await readOwnersValue(idFile, parseDeviceId) : givenId;
  return {
    server,
    hardware,
    deviceid,
    ...(await readCredential(config, deviceid)),
    labels: config.labels,
    pollIntervalMs: config.poll_interval * 1000,
    trialTimeoutMs: config.trial_timeout * 1000,
    trialNeedsServer: config.trial_needs_server,
    streams: config.stream ?? config.trial_needs_server,
    maxBytesPerSecond: config.download_rate_limit && 1000 * config.download_rate_limit,
    trust: await readTrust(config),
  };
}

/** A key file comes first. An enrolled device needs neither file, so later firmware can do without the token. */
async function readCredential(
  config: Config,
  deviceid: string,
): Promise<Pick<AgentConfig, 'deviceKey' | 'enrolmentToken'>> {
  const { hardware, key_file: keyFile, enrolment_file: tokenFile } = config;
  if (!keyFile || !existsSync(keyFile)) {
    if (await isEnrolled(new FolderDisk(config.state_dir), { hardware, deviceid })) return { deviceKey: undefined };
    if (tokenFile) return { deviceKey: undefined, enrolmentToken: await readOwnersValue(tokenFile, parseToken) };
  }
  return { deviceKey: keyFile && (await readOwnersValue(keyFile, parseKey)) };
}

async function readTrust({ trusted_keys: files, vendor = '' }: Config): Promise<AgentConfig['trust']> {
  return files && { vendor, keys: await Promise.all(files.map((file) => readOwnersFile(file, parsePublicKey))) };
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys') return `has the unknown key ${issue.keys.join(', ')}`;
  if (issue.code === 'invalid_key') return 'is not a valid slot name';
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.input === undefined) return 'is missing';
  if (issue.expected === 'string') return 'must be text, in quotes';
  return issue.expected === 'boolean' ? 'must be true or false' : `must be of type ${issue.expected}`;
}

function parseDeviceId(id: string): string {
  const fault = deviceIdFault(id);
  if (fault) throw new Error(`The device id ${fault}${id && `, and is ${quote(id)}`}.`);
  return id;
}

/** Also takes the JSON that `pawl device key > file` writes. */
function parseKey(content: string): string {
  const key = /"key":\s*"([^"]*)"/.exec(content)?.[1] ?? content;
  if (!isDeviceKey(key)) throw new Error('It must hold <key id>:<secret>, from: pawl device key');
  return key;
}

/** Also takes the JSON that `pawl enrolment create > file` writes. */
function parseToken(content: string): string {
  const token = /"token":\s*"([^"]*)"/.exec(content)?.[1] ?? content;
  if (!/^[\w.:+/=~-]{1,256}$/.test(token)) throw new Error('It must hold only the token, from: pawl enrolment create');
  return token;
}
