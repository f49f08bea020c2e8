import { routes, type HawkbitAction, type HawkbitDevice, type HawkbitHardware } from '@pawl/api';
import type { Command } from 'commander';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, report, say, type Columns } from '../terminal/output.ts';
import { readTextFile } from '../terminal/text-file.ts';
import { addRouteCommand } from './route-command.ts';

const TENANT = ['--tenant <name>', "the tenant, as in the devices' config"] as const;

const HARDWARE_COLUMNS: Columns<HawkbitHardware> = {
  HARDWARE: (row) => row.hardware,
  TENANT: (row) => row.tenant,
  SLOT: (row) => row.slot,
  'GATEWAY TOKEN': (row) => (row.gateway_token ? 'yes' : 'no'),
};

const DEVICE_COLUMNS: Columns<HawkbitDevice> = {
  DEVICE: (row) => row.deviceid,
  VERSION: (row) => row.version ?? '',
  'LATEST ACTION': ({ action }) => (action ? `${action.version} ${action.state}` : ''),
  FAILED: (row) => row.failed_versions.join(','),
  LABELS: (row) =>
    Object.entries(row.labels)
      .map((label) => label.join('='))
      .join(','),
};

const ACTION_COLUMNS: Columns<HawkbitAction> = {
  ACTION: (row) => row.action_id,
  DEVICE: (row) => row.deviceid,
  VERSION: (row) => row.version,
  STATE: (row) => row.state,
  UPDATED: (row) => isoTime(row.updated_at),
  DETAIL: (row) => row.detail ?? '',
};

export function addHawkbitCommands(program: Command): void {
  const group = program.command('hawkbit').description("serve SWUpdate and the other clients of hawkBit's device API");

  addRouteCommand(group, 'enable', routes.enableHawkbit, {
    flags: {
      tenant: [TENANT[0], `${TENANT[1]} (default: the hardware's name)`],
      slot: 'the one slot that these devices update (default: rootfs)',
    },
    show: (served) =>
      report(served, `Serving ${served.slot} of ${served.hardware} at /${served.tenant}/controller/v1/.`),
  });
  addRouteCommand(group, 'disable', routes.disableHawkbit, {
    show: (result, { hardware }) => report(result, `The hawkBit devices of ${hardware} are refused from now on.`),
  });
  addRouteCommand(group, 'list', routes.listHawkbit, { show: HARDWARE_COLUMNS });
  addRouteCommand(group, 'devices', routes.listHawkbitDevices, { show: DEVICE_COLUMNS });
  addRouteCommand(group, 'actions', routes.listHawkbitActions, { show: ACTION_COLUMNS });
  addGatewayCommands(group.command('gateway-token').description('one token for all the devices of a tenant'));
}

function addGatewayCommands(group: Command): void {
  group
    .command('set')
    .description("make a tenant's gateway token and print it, once, or take the one that its devices have")
    .requiredOption(...TENANT)
    .option('--token-file <file>', 'the token that the devices have, or - to read it from standard input')
    .option('--new-devices <hardware>', 'what an unknown device is, if the tenant has several hardwares')
    .action(async ({ tenant, tokenFile, newDevices }: { tenant: string; tokenFile?: string; newDevices?: string }) => {
      const json = { token: tokenFile === undefined ? undefined : (await readTextFile(tokenFile)).trim() };
      const set = await new StorageClient().call(routes.setGatewayToken, { tenant, new_devices: newDevices }, { json });
      report(set, set.token ?? `The tenant ${set.tenant} has that gateway token now.`);
      if (set.token)
        say("Keep the token now: it can't be shown again. Whoever has it can pass for any of these devices.");
    });

  addRouteCommand(group, 'revoke', routes.revokeGatewayToken, {
    flags: { tenant: TENANT },
    show: (result, { tenant }) => report(result, `Revoked the gateway token of ${tenant}.`),
  });
}
