import { labelList, parseLabelList, routes, TARGET_STATE_PATH, type SlotTarget, type TargetState } from '@pawl/api';
import {
  INSTALLED_HEADER,
  isDeviceKey,
  labelTokens,
  SIGNATURE_HEADER,
  signPoll,
  versionFault,
  type Labels,
  type Poll,
} from '@pawl/protocol';
import { quote } from '@pawl/text';
import { InvalidArgumentError, Option, type Command } from 'commander';
import prettyBytes from 'pretty-bytes';
import { exchange, HttpError } from '../client/http.ts';
import { findInstance } from '../client/instance.ts';
import { StorageClient } from '../client/storage-client.ts';
import { isForPeople, print, report, type Columns } from '../terminal/output.ts';
import { DEVICE_ID, HARDWARE } from './options.ts';

interface PollFlags {
  hardware: string;
  deviceid: string;
  slots: string;
  installed?: string;
  labels?: Labels;
  key?: string;
}

const COLUMNS: Columns<SlotTarget> = {
  SLOT: (row) => row.name,
  VERSION: (row) => row.version,
  SIZE: (row) => prettyBytes(row.size),
  URL: (row) => row.url,
};

export function addPollCommand(group: Command): void {
  group
    .command('poll')
    .description('ask the edge for a target, as the device would')
    .requiredOption(...HARDWARE)
    .requiredOption(...DEVICE_ID)
    .addOption(new Option('--slot, --slots <names>', 'the slots to ask about, separated by commas').default('rootfs'))
    .option('--installed <versions>', 'what the device runs, as rootfs=1.0,appfs=2.0; for one slot, just the version')
    .option('--labels <labels>', 'the labels that the device states, as region=eu,rev=c', labels)
    .option('--key <key>', "the device's key (default: ask the Storage API for it)")
    .action(poll);
}

function labels(text: string): Labels {
  const { error } = labelList.safeParse(text);
  if (error) throw new InvalidArgumentError(`It ${String(error.issues[0]?.message)}.`);
  const stated = parseLabelList(text);
  if (Object.keys(stated).length < text.split(',').length)
    throw new InvalidArgumentError('It must name each key once.');
  return stated;
}

async function poll(flags: PollFlags): Promise<void> {
  const { hardware, deviceid, slots } = flags;
  const key = flags.key ?? (await new StorageClient().call(routes.deviceKey, flags)).key;
  if (!isDeviceKey(key)) throw new Error('--key must be <key id>:<secret>, as "pawl device key" prints it.');

  const userAgent = ['pawl', ...versionTokens(flags), ...labelTokens(flags.labels ?? {})].join(' ');
  const { status, slots: targets } = await ask({ hardware, deviceid, slots, userAgent }, key);
  if (status === 200 && isForPeople()) return print(targets, COLUMNS);
  report(
    { status, slots: targets },
    status === 204 ? 'Held: the device keeps what it has.' : 'No rollout reaches this device.',
  );
}

async function ask(request: Poll, key: string): Promise<TargetState & { status: number }> {
  const { userAgent: agent, ...query } = request;
  const url = new URL(`${findInstance().updaterUrl}${TARGET_STATE_PATH}?${new URLSearchParams(query).toString()}`);
  try {
    const { status, json } = await exchange(url, {
      headers: { 'user-agent': agent, [INSTALLED_HEADER]: agent, [SIGNATURE_HEADER]: signPoll(key, request) },
    });
    return { status, slots: (json as TargetState | undefined)?.slots ?? [] };
  } catch (error) {
    if (error instanceof HttpError && error.problem?.code === 'no-target') return { status: 404, slots: [] };
    throw error;
  }
}

function versionTokens({ hardware, slots, installed }: PollFlags): string[] {
  if (installed === undefined) return [];
  const names = slots.split(',');
  const isBare = names.length === 1 && !installed.includes('=');
  const tokens = (isBare ? [`${slots}=${installed}`] : installed.split(',')).map((pair) => {
    const [, slot = '', version = ''] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
    if (names.includes(slot) && !versionFault(version)) return `${hardware}-${slot}/${version}`;
    throw new Error(`--installed takes SLOT=VERSION for the slots asked (${slots}), and got ${quote(pair)}.`);
  });
  const twice = names.find((slot) => tokens.filter((token) => token.startsWith(`${hardware}-${slot}/`)).length > 1);
  if (twice) throw new Error(`--installed names ${twice} twice. A slot runs one version.`);
  return tokens;
}
