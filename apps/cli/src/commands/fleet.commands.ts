import { routes, type Attempt, type Device, type FailureGroup, type VersionCount } from '@pawl/api';
import type { Command } from 'commander';
import prettyBytes from 'pretty-bytes';
import { isoTime, report, type Columns } from '../terminal/output.ts';
import { addRouteCommand } from './route-command.ts';
import { warnOfUnknownSlot } from './slot-check.ts';

const DEVICE_COLUMNS: Columns<Device> = {
  DEVICE: (row) => row.deviceid + (row.shared_id ? ' (shared id)' : '') + (row.blocked ? ' (blocked)' : ''),
  BRANCH: (row) => row.branch,
  RUNS: (row) => row.slots.map(({ slot, version }) => `${slot} ${version ?? '?'}`).join(', '),
  LABELS: ({ labels = {} }) =>
    Object.entries(labels)
      .map(([key, value]) => `${key}=${value}`)
      .join(','),
  REPORTED: (row) =>
    row.slots
      .flatMap(({ report: last }) => (last ? [`${last.version} ${last.failure?.reason ?? last.state}`] : []))
      .join(', '),
  'LAST SEEN': (row) => isoTime(row.last_seen),
};

const VERSION_COLUMNS: Columns<VersionCount> = {
  SLOT: (row) => row.slot,
  VERSION: (row) => row.version ?? '(unknown)',
  DEVICES: (row) => row.devices,
};

const ATTEMPT_COLUMNS: Columns<Attempt> = {
  DEVICE: (row) => row.deviceid,
  STAGE: (row) => row.stage,
  HEARD: (row) => isoTime(row.heard_at),
  FETCHED: ({ fetched_bytes }) => (typeof fetched_bytes === 'number' ? prettyBytes(fetched_bytes) : ''),
  REASON: ({ failure }) => (failure ? `${failure.reason}: ${failure.detail}` : ''),
};

export function addFleetCommands(program: Command): void {
  const group = program.command('fleet').description('what devices run and report');

  addRouteCommand(group, 'devices', routes.fleetDevices, {
    description: 'list the devices that were heard from',
    flags: {
      prefix: null,
      shared_id: 'only ids that two devices seem to share',
      key_id: ['--key-id <id>', 'only those whose key comes from this fleet key'],
      after: null,
    },
    show: DEVICE_COLUMNS,
  });

  addRouteCommand(group, 'versions', routes.fleetVersions, { show: VERSION_COLUMNS }).hook(
    'postAction',
    warnOfUnknownSlot,
  );

  addRouteCommand(group, 'labels', routes.fleetLabels, {
    description: 'count the devices with each label',
    show: {
      KEY: (row) => row.key,
      VALUE: (row) => row.value,
      DEVICES: (row) => `${row.estimated ? 'about ' : ''}${row.devices}`,
    },
  });

  addRouteCommand(group, 'failures', routes.rolloutFailures, {
    description: 'group the devices that failed a rollout alike, with their output',
    show: (groups) =>
      report(groups, ...(groups.length > 0 ? groups.flatMap(describeGroup) : ['No device has failed.'])),
  });

  addRouteCommand(group, 'attempts', routes.rolloutAttempts, {
    description: 'list the devices that were offered a rollout',
    flags: { stage: ['--stage <stage>', 'offered, downloading, in_trial, updated, failed or silent'], after: null },
    show: ATTEMPT_COLUMNS,
  });

  addRouteCommand(program, 'explain', routes.explain, {
    description: 'tell why a device has the version that it has',
    flags: { installed: ['--installed <version>', 'what it runs (default: what it last said, unless --at is given)'] },
    show: (explanation) => report(explanation, ...explanation.summary, ...quoted(explanation.attempt?.failure?.output)),
  }).hook('postAction', warnOfUnknownSlot);
}

function describeGroup({ failure: { reason, detail, output }, devices, deviceids, estimated }: FailureGroup): string[] {
  const named = deviceids.join(', ') + (devices > deviceids.length ? ', …' : '');
  return [
    `${estimated ? 'About ' : ''}${devices} failed with ${reason}: ${detail}`,
    `  ${named}`,
    ...quoted(output),
    '',
  ];
}

/** The bar keeps a device's lines from passing for Pawl's. */
function quoted(output: string | undefined): string[] {
  return output
    ? output
        .trimEnd()
        .split('\n')
        .map((line) => `  | ${line}`)
    : [];
}
