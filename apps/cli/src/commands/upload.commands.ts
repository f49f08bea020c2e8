import { existsSync } from 'node:fs';
import { routes, type Upload } from '@pawl/api';
import type { ReleaseId } from '@pawl/events';
import { quote, shellWord } from '@pawl/text';
import type { Command } from 'commander';
import prettyBytes from 'pretty-bytes';
import { StorageClient } from '../client/storage-client.ts';
import { isoTime, print, report, suggest, type Columns } from '../terminal/output.ts';
import { prepareSigner, signUpload } from '../uploading/signing.ts';
import { uploadImage } from '../uploading/upload-image.ts';
import { FIRMWARE_COLUMNS } from './firmware.commands.ts';
import { HARDWARE, oneName, SLOT, VERSION } from './options.ts';
import { addRouteCommand } from './route-command.ts';
import { epochOf, withUploadOptions, type UploadFlags } from './upload-options.ts';

const COLUMNS: Columns<Upload> = {
  ID: (row) => row.id,
  HARDWARE: (row) => row.hardware,
  SLOT: (row) => row.slot,
  VERSION: (row) => row.version,
  PARTS: (row) => row.parts.length,
  RECEIVED: (row) => prettyBytes(row.parts.reduce((sum, part) => sum + part.content_size, 0)),
  STARTED: (row) => isoTime(row.created_at),
  BY: (row) => row.created_by,
};

export function addUploadCommands(program: Command): void {
  // Commander would demand a required option of the subcommands too, so the action checks these.
  const group = program
    .command('upload')
    .description('upload an image; run it again to resume')
    .usage('--hardware <name> --slot <name> --version <version> [options] <file>')
    .argument('[file]', 'the image, such as a RAUC bundle')
    .option(...HARDWARE)
    .option(...SLOT)
    .option(...VERSION);
  withUploadOptions(group)
    .hook('preSubcommand', (command, subcommand) => {
      if (
        !command.options.some(
          (option) => option.required && command.getOptionValueSource(option.attributeName()) === 'cli',
        )
      )
        return;
      throw new Error(
        `Put the flags after "${subcommand.name()}". To upload a file of that name, write ./${subcommand.name()}`,
      );
    })
    .action(upload);

  addRouteCommand(group, 'list', routes.listUploads, {
    description: 'list uploads that are not finished',
    flags: { version: null },
    show: COLUMNS,
  });

  group
    .command('delete')
    .description('delete an upload that is not finished')
    .argument('[id]', 'the same as --id')
    .option('--upload-id, --id <id>', "the upload's id")
    .action(async (argument: string | undefined, flags: { id?: string }) => {
      const id = oneName(argument, flags.id, '--id');
      report(await new StorageClient().call(routes.deleteUpload, { id }), `Deleted upload ${id}.`);
    });
}

async function upload(
  file: string | undefined,
  flags: Partial<ReleaseId> & UploadFlags,
  command: Command,
): Promise<void> {
  const { hardware, slot, version, parallel } = flags;
  if (hardware === undefined || slot === undefined || version === undefined || file === undefined) {
    if (file !== undefined && version === undefined && /^[a-z]+$/.test(file) && !existsSync(file)) {
      const names = command.commands.map((child) => child.name()).join(', ');
      throw new Error(`upload: ${quote(file)} is neither a file nor one of its commands: ${names}.`);
    }
    const needed = Object.entries({ '--hardware': hardware, '--slot': slot, '--version': version, 'a file': file });
    const missing = needed.filter(([, value]) => value === undefined).map(([name]) => name);
    throw new Error(`upload needs ${new Intl.ListFormat('en').format(missing)}.`);
  }
  const epoch = await epochOf(flags);
  const [client, release] = [new StorageClient(), { hardware, slot, version, epoch }];
  const signer = await prepareSigner(client, hardware, flags);
  const uploaded = await uploadImage(client, file, release, parallel);
  const firmware = signer ? await signUpload(client, signer, release, uploaded, file) : uploaded;
  // The short names are the ones that a device is told.
  const { download_url: url, content_md5: md5, content_sha256: sha256, content_size: size } = firmware;
  print({ ...firmware, url, md5, sha256, size }, FIRMWARE_COLUMNS);
  suggest(`rollout create --hardware ${hardware} --slot ${slot} --branch testing --version ${shellWord(version)}`);
}
