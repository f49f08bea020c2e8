import { describeImages, readStatus, type Status } from '@pawl/agent-core';
import { printable } from '@pawl/text';
import type { Config } from './config.ts';
import { realPorts } from './ports/index.ts';

export async function showStatus(config: Config, json: boolean): Promise<void> {
  const status = await readStatus(realPorts(config));
  const lines = json ? JSON.stringify(status, null, 2).split('\n') : describe(status);
  console.log(lines.map(printable).join('\n'));
}

function describe(status: Status): string[] {
  const { booted, slots, healthy, last_update: last, problem, bad, warnings } = status;
  const labels = Object.entries(status.labels).map(([key, value]) => `${key}=${value}`);
  const why = ({ reason, detail }: { reason: string; detail: string }): string => `${reason}: ${detail}`;
  const rows = [
    ['Booted', booted ?? 'unknown'],
    ...slots.map(({ name, version, state, incoming }) => {
      const next = incoming
        ? ` ${incoming.version}, ${Math.floor((100 * incoming.downloaded) / incoming.size)}% downloaded`
        : '';
      return [name, `${version ?? 'unknown version'}${state === 'READY' ? '' : ` (${state}${next})`}`];
    }),
    ...(labels.length > 0 ? [['Labels', labels.join(' ')]] : []),
    ...(healthy === null ? [] : [['Health', healthy ? 'ok' : 'bad']]),
    ['Reboots', `${status.unplanned_reboots} unplanned`],
    ...(last
      ? [['Last update', `${describeImages(last.images)}: ${last.failure ? why(last.failure) : 'accepted'}`]]
      : []),
    ...(last?.failure?.output?.split('\n').map((line) => ['', line]) ?? []),
    ...(problem ? [['Problem', why(problem)]] : []),
    ...bad.map((set) => ['Bad', `${describeImages(set.images)}: ${set.reason}`]),
    ...warnings.map((warning) => ['Warning', warning]),
  ];
  return rows.map(([heading = '', text = '']) => `${heading.padEnd(12)} ${text}`);
}
