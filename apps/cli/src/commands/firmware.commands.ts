import { routes, type Firmware, type Pruning } from '@pawl/api';
import type { Command } from 'commander';
import prettyBytes from 'pretty-bytes';
import { isoTime, report, type Columns } from '../terminal/output.ts';
import { addRouteCommand } from './route-command.ts';
import { warnOfUnknownSlot } from './slot-check.ts';

export const FIRMWARE_COLUMNS: Columns<Firmware> = {
  HARDWARE: (row) => row.hardware,
  SLOT: (row) => row.slot,
  VERSION: (row) => row.version,
  SEQ: (row) => row.version_seq,
  EPOCH: (row) => row.epoch,
  SIZE: (row) => (row.pruned_at ? 'pruned' : prettyBytes(row.content_size)),
  'SHA-256': (row) => row.content_sha256.slice(0, 12),
  SIGNED: (row) => row.signed_by ?? (row.manifest_sha256 ? 'yes' : 'no'),
  CREATED: (row) => isoTime(row.created_at),
  BY: (row) => row.created_by,
};

export function addFirmwareCommands(program: Command): void {
  const group = program.command('firmware').description('uploaded images');

  addRouteCommand(group, 'list', routes.listFirmware, { show: FIRMWARE_COLUMNS }).hook('postAction', warnOfUnknownSlot);

  addRouteCommand(group, 'delete', routes.deleteFirmware, {
    description: 'delete firmware that no rollout uses',
    show: (result, { hardware, slot, version }) => report(result, `Deleted ${version} for ${hardware}/${slot}.`),
  });

  addRouteCommand(group, 'prune', routes.pruneFirmware, {
    flags: { keep: 'keep the newest this many of each slot in any case (default: 3)' },
    show: (result, { dry_run }) => report(result, ...describePruning(result, Boolean(dry_run))),
  });
}

function describePruning({ firmware, bytes }: Pruning, isDryRun: boolean): string[] {
  if (firmware.length === 0) return ['Nothing to prune: each image can still be offered, or is among the newest.'];
  const amount = `${prettyBytes(bytes)} in ${firmware.length} ${firmware.length === 1 ? 'image' : 'images'}`;
  return [
    ...firmware.map(({ slot, version, content_size }) => `${slot} ${version} (${prettyBytes(content_size)})`),
    isDryRun ? `Pruning would free ${amount}. Nothing was changed.` : `Pruned ${amount}.`,
  ];
}
