// `npm run board`: a board on this terminal, which joins the local Pawl.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findDataFolder, localUrl, readSettings } from '@pawl/settings';
import { madeOnce, REPOSITORY, run } from './host.ts';
import { BundleMaker } from './image/bundles.ts';
import { manufacture } from './image/disk.ts';
import { HARDWARE, type Agent, type Firmware } from './image/firmware.ts';
import { QEMU, qemuArguments } from './qemu.ts';

const settings = readSettings(process.env);
const dataFolder = findDataFolder(settings, process.env);
/** Beside the server's data, since the board's key is worth nothing without that. */
const HOME = resolve(dataFolder.path, 'board');
const MACHINE = join(HOME, 'machine');

const instructions = (version: string): string => `
To update the board, run these in another terminal:

  npm run board -- bundle ${version}
  npx pawl upload --hardware ${HARDWARE} --slot rootfs --version ${version} board-${version}.raucb
  npx pawl rollout create --hardware ${HARDWARE} --slot rootfs --branch stable --version ${version}
  npx pawl rollout expand --percent 100 --rollout-id ID   # the ID that the last command printed

For a bad version, add "--fault panic" to the first. To switch the board off, press Ctrl-A and then X.
`;

async function pawl<Answer>(line: string): Promise<Answer> {
  const output = await run([process.execPath, join(REPOSITORY, 'apps/cli/bin/pawl.js'), ...line.split(' ')]).catch(
    (error: unknown) => {
      throw new Error(`The board can't join Pawl. ${(error as { stderr: string }).stderr.trim()}`);
    },
  );
  return JSON.parse(output) as Answer;
}

function updaterPort(): number {
  const saved = process.env.PAWL_UPDATER_PORT ? undefined : dataFolder.addresses()?.updater_url;
  const url = new URL(settings.PAWL_UPDATER_URL ?? saved ?? localUrl(settings.PAWL_HOST, settings.PAWL_UPDATER_PORT));
  if (url.protocol === 'http:' && ['127.0.0.1', 'localhost'].includes(url.hostname)) return Number(url.port || 80);
  throw new Error(`The board reaches only http://127.0.0.1, but this Pawl answers devices at ${url.origin}.`);
}

const bundleMaker = (): Promise<BundleMaker> => BundleMaker.open(join(HOME, 'keys'));

export async function writeBundle(firmware: Firmware): Promise<void> {
  const file = `board-${firmware.version}.raucb`;
  await (await bundleMaker()).rootfs(resolve(file), firmware);
  console.log(`Wrote ${file}.`);
}

export function resetBoard(): void {
  rmSync(MACHINE, { recursive: true, force: true });
  console.log('The next board will be a new one.');
}

async function ensureBoard(agent: Agent): Promise<void> {
  const known = await pawl<{ hardware: string }[]>('hardware list');
  if (!known.some(({ hardware }) => hardware === HARDWARE)) await pawl(`hardware create --hardware ${HARDWARE}`);
  if (existsSync(MACHINE))
    console.log('This board has its disk from the last run. For a new one: npm run board -- reset');
  await madeOnce(MACHINE, async (folder) => {
    // A new id, or the server would take a new board for an old one that has lost its firmware.
    const deviceId = `board-${randomBytes(2).toString('hex')}`;
    const { key } = await pawl<{ key: string }>(`device key --hardware ${HARDWARE} --device-id ${deviceId}`);
    const { certificate } = await bundleMaker();
    await manufacture(folder, { firmware: { version: '1.0', agent }, certificate, deviceId, credential: { key } });
  });
}

async function unusedVersion(): Promise<string> {
  const uploaded = await pawl<{ version: string }[]>(`firmware list --hardware ${HARDWARE}`);
  return `${Math.max(1, ...uploaded.map(({ version }) => parseInt(version) || 0)) + 1}.0`;
}

/** Gives QEMU's exit code. */
export async function runBoard(agent: Agent, kvm: boolean): Promise<number> {
  const serverPort = updaterPort();
  await ensureBoard(agent);
  const help = instructions(await unusedVersion());
  console.log(help);

  const args = [...qemuArguments({ folder: MACHINE, serverPort, kvm }), '-serial', 'mon:stdio', '-serial', 'null'];
  const qemu = spawn(QEMU, args, { cwd: MACHINE, stdio: ['inherit', 'pipe', 'inherit'] });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => qemu.kill());
  qemu.stdout.pipe(process.stdout);

  // The first boot scrolls the help away.
  let shown = '';
  qemu.stdout.on('data', function repeatHelp(bytes: Buffer) {
    shown += String(bytes);
    if (!/Polling [^\n]*\n/.test(shown)) return;
    qemu.stdout.off('data', repeatHelp);
    process.stdout.write(help.replaceAll('\n', '\r\n'));
  });
  const [code] = (await once(qemu, 'close')) as [number | null];
  return code ?? 1;
}
