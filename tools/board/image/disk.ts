// The board as it leaves the factory: a ROM, and a disk laid out as docs/guides/device-setup.md says.
import { mkdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { GUEST, inScratchFolder, run, U_BOOT, write } from '../host.ts';
import { makeAppfs, makeRescue, makeRootfs, shipped, type Firmware } from './firmware.ts';

const MIB = 2 ** 20;
/** Where board.cmd and fw_env.config look for U-Boot's variables. */
const ENVIRONMENT_AT = 0x80000;

/** In MiB. A root partition has room for Node. An unchanged appfs is copied whole, so it is small. */
const SIZES = { rootfs: 256, appfs: 8, data: 512 };
export type Sizes = typeof SIZES;

export interface Factory {
  firmware: Firmware;
  /** An image to use in the place of the usual appfs. */
  appfs?: Buffer;
  certificate: string;
  deviceId: string;
  /** Its own key, or a token to enrol with. */
  credential: { key: string } | { token: string };
  sizes?: Partial<Sizes>;
}

export function manufacture(folder: string, factory: Factory): Promise<void> {
  const sizes = { ...SIZES, ...factory.sizes };
  // Nobody is there to press a key, so the countdown would only slow every boot.
  const rom = readFileSync(U_BOOT, 'latin1').replace('bootdelay=2', 'bootdelay=0');
  write(join(folder, 'u-boot.rom'), Buffer.from(rom, 'latin1'));

  return inScratchFolder(async (scratch) => {
    const image = (name: string): string => join(scratch, `${name}.img`);
    await makeBoot(image('boot'), join(scratch, 'boot'));
    await makeRootfs(image('rootfs'), factory.firmware, factory.certificate);
    await makeRescue(image('rescue'), factory.certificate);
    if (factory.appfs) write(image('appfs'), factory.appfs);
    else await makeAppfs(image('appfs'), factory.firmware.version);
    write(join(scratch, 'data/pawl/device-id'), factory.deviceId);
    const { credential } = factory;
    if ('key' in credential) write(join(scratch, 'data/pawl/device-key'), credential.key, 0o600);
    else write(join(scratch, 'data/pawl/enrolment-token'), credential.token, 0o600);
    await run([
      'mke2fs',
      '-q',
      '-t',
      'ext4',
      '-b',
      '4096',
      '-d',
      join(scratch, 'data'),
      image('data'),
      `${sizes.data}M`,
    ]);
    const input = 'BOOT_ORDER=A B\nBOOT_A_LEFT=3\nBOOT_B_LEFT=3\n';
    await run(['mkenvimage', '-s', '512', '-o', image('environment'), '-'], { input });

    const disk = join(folder, 'disk.img');
    const partitions = ['boot', 'rootfs', 'rootfs', 'rescue', 'appfs', 'appfs', 'data'].map((name) => ({
      file: image(name),
      mebibytes: name in sizes ? sizes[name as keyof Sizes] : statSync(image(name)).size / MIB,
    }));
    await partition(disk, partitions);
    await copyInto(disk, ENVIRONMENT_AT, image('environment'));
  });
}

async function makeBoot(output: string, folder: string): Promise<void> {
  mkdirSync(folder);
  const scripts = { 'boot.scr': join(GUEST, 'board.cmd'), 'pawl.scr': shipped('u-boot/boot.cmd') };
  for (const [name, source] of Object.entries(scripts)) {
    await run(['mkimage', '-A', 'x86', '-T', 'script', '-C', 'none', '-d', source, join(folder, name)]);
  }
  await run(['mke2fs', '-q', '-t', 'ext2', '-d', folder, output, '1M']);
}

async function partition(disk: string, partitions: { file: string; mebibytes: number }[]): Promise<void> {
  const table = ['label: gpt'];
  let start = 1;
  write(disk, '');
  for (const [index, { file, mebibytes }] of partitions.entries()) {
    if (statSync(file).size > mebibytes * MIB)
      throw new Error(`${file} doesn't fit in a partition of ${mebibytes} MiB.`);
    // The initrd finds the root by this last digit.
    table.push(`start=${start}MiB, size=${mebibytes}MiB, uuid=7061776c-0000-4000-8000-00000000000${index + 1}`);
    await copyInto(disk, start * MIB, file);
    start += mebibytes;
  }
  truncateSync(disk, (start + 1) * MIB);
  await run(['sfdisk', '--quiet', '--no-reread', '--no-tell-kernel', '--wipe=never', '--wipe-partitions=never', disk], {
    input: table.join('\n'),
  });
}

function copyInto(disk: string, offset: number, file: string): Promise<unknown> {
  return run(['dd', `if=${file}`, `of=${disk}`, 'bs=1M', `seek=${offset}`, 'oflag=seek_bytes', 'conv=notrunc,sparse']);
}
