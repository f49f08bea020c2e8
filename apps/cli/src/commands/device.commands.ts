import { routes, type Block } from '@pawl/api';
import type { Command } from 'commander';
import { isoTime, report, type Columns } from '../terminal/output.ts';
import { addPollCommand } from './device-poll.command.ts';
import { addRouteCommand } from './route-command.ts';

const BLOCK_COLUMNS: Columns<Block> = {
  DEVICE: (row) => row.deviceid,
  SINCE: (row) => isoTime(row.created_at),
  BY: (row) => row.created_by,
  REASON: (row) => row.reason ?? '',
};

export function addDeviceCommands(program: Command): void {
  const group = program.command('device').description('one device');

  addRouteCommand(group, 'key', routes.deviceKey, {
    description: 'print the key that a device signs its requests with',
    show: (result) => report(result, result.key),
  });

  addPollCommand(group);

  addRouteCommand(group, 'block', routes.blockDevice, {
    description: "refuse a device's polls and reports",
    flags: { reason: 'why, for whoever finds the block' },
    show: BLOCK_COLUMNS,
  });

  addRouteCommand(group, 'unblock', routes.unblockDevice, {
    description: 'let it back in',
    show: (result, { deviceid }) => report(result, `${deviceid} is not blocked.`),
  });

  addRouteCommand(group, 'reset', routes.resetDevice, {
    description: 'let one device enrol with an id that is taken',
    show: (result, { deviceid }) => report(result, `One device may now enrol as ${deviceid}. The id keeps its key.`),
  });

  addRouteCommand(group, 'decommission', routes.decommissionDevice, {
    show: (result, { deviceid }) => report(result, `${deviceid} is blocked, and its rows are being deleted.`),
  });

  addRouteCommand(group, 'blocked', routes.listBlocks, {
    description: 'list the blocked devices',
    show: BLOCK_COLUMNS,
  });
}
