import { existsSync } from 'node:fs';
import { withOutput, type Board, type Bundle, type Installer, type Log, type Partition } from '@pawl/agent-core';
import type { FolderDisk } from '@pawl/safe-file';
import type { Config } from '../config.ts';
import { run, type Finished } from '../ports/command.ts';
import { readOwnersValue } from '../text-file.ts';
import { requireFittingBundle } from './bundle.ts';
import { copyPartition } from './copy.ts';
import { withoutKernelReadAhead } from './kernel-read-ahead.ts';
import { layoutOf, type Layout } from './layout.ts';
import { tryMount } from './mount.ts';
import { relayed } from './relay.ts';
import { installedVersion, parseStatus, stampOf, type RaucSlot, type RaucStatus } from './status.ts';
import { findSystemConf, readSystemConf } from './system-conf.ts';

const QUICK_MS = 120_000;
const WHOLE_BUNDLE_MS = 4 * 3_600_000;
/** A stream also has the link to wait for. */
const WHOLE_STREAM_MS = 48 * 3_600_000;

/** Groups go by their bootname. */
export class RaucInstaller implements Installer {
  constructor(
    private readonly config: Pick<Config, 'slots' | 'rauc_config'>,
    private readonly disk: FolderDisk,
    private readonly log: Log,
  ) {}

  /** It fails for a layout under which an update could leave a mix, so new firmware with one is never accepted. */
  async inspect(): Promise<Board> {
    await readSystemConf(this.systemConf);
    const { status, booted, spare, slots } = await this.layout();
    const warnings: string[] = [];
    const board: Board = {
      booted: String(booted.bootname),
      spare: String(spare.bootname),
      primary: status.slots.find(({ name }) => name === status.primary)?.bootname ?? undefined,
      spareCanBoot: spare.boot_status === 'good',
      bootSlot: String([...slots].find(([, { running }]) => running.includes(booted))?.[0]),
      slots: new Map(),
      warnings,
    };
    for (const [name, layout] of slots) {
      const file = this.config.slots[name]?.version_file;
      const stated = file && existsSync(file) ? await readOwnersValue(file, String) : '';
      if (file && !stated) warnings.push(`The version_file of ${name}, ${file}, is missing or empty.`);
      const [first] = layout.running;
      const running = { ...partitionOf(layout.running), label: stated || (first && installedVersion(first)) };
      board.slots.set(name, { running, spare: layout.spare && partitionOf(layout.spare) });
    }
    return board;
  }

  async check(slot: string, bundle: Bundle): Promise<void> {
    const { compatible } = await this.status();
    const info = await this.at(bundle, (place) =>
      this.attempt(['info', '--output-format=json', place], WHOLE_BUNDLE_MS),
    );
    const classes = this.config.slots[slot]?.classes ?? [slot];
    requireFittingBundle(info, { compatible, classes, ...(await readSystemConf(this.systemConf)) });
  }

  tryMount(bundle: Bundle): Promise<void> {
    const folder = this.disk.pathOf('mount');
    return this.at(bundle, (place) =>
      tryMount(folder, () => this.attempt([`--mount=${folder}`, 'mount', place], WHOLE_BUNDLE_MS), this.log),
    );
  }

  async install(_slot: string, bundle: Bundle): Promise<void> {
    const limitMs = typeof bundle === 'string' ? WHOLE_BUNDLE_MS : WHOLE_STREAM_MS;
    await this.at(bundle, (place) => this.rauc(['install', place], limitMs));
  }

  async copy(slot: string): Promise<void> {
    const { running = [], spare = [] } = (await this.layout()).slots.get(slot) ?? {};
    for (const [index, target] of spare.entries()) await copyPartition(running[index] as RaucSlot, target);
  }

  async activate(group: string): Promise<void> {
    const name = await this.mark('mark-active', group);
    // RAUC reports success for some bootloader backends that do nothing.
    if ((await this.status()).primary !== name)
      throw new Error(`The bootloader did not take ${name} as its next slot.`);
  }

  async markGood(group: string): Promise<void> {
    await this.mark('mark-good', group);
  }

  async markBad(group: string): Promise<void> {
    await this.mark('mark-bad', group);
  }

  /** Gives `use` a path or a URL. */
  private at<Result>(bundle: Bundle, use: (place: string) => Promise<Result>): Promise<Result> {
    return typeof bundle === 'string' ? use(this.disk.pathOf(bundle)) : relayed(withoutKernelReadAhead(bundle), use);
  }

  /** By name, since "other" could mean a rescue slot. */
  private async mark(mark: string, group: string): Promise<string> {
    const name = String((await this.status()).slots.find(({ bootname }) => bootname === group)?.name);
    await this.rauc(['status', mark, name], QUICK_MS);
    return name;
  }

  /** Looked for each time, since the one in /run may be written after the agent has started. */
  private get systemConf(): string {
    return this.config.rauc_config ?? findSystemConf();
  }

  private async layout(): Promise<Layout & { status: RaucStatus }> {
    const status = await this.status();
    return { status, ...layoutOf(status, this.config.slots) };
  }

  private async status(): Promise<RaucStatus> {
    return parseStatus(await this.rauc(['status', '--detailed', '--output-format=json'], QUICK_MS));
  }

  private async rauc(args: string[], limitMs: number): Promise<string> {
    const { code, stdout, summary, tail } = await this.attempt(args, limitMs);
    if (code !== 0) throw withOutput(new Error(`rauc ${String(args[0])} ${summary}`), tail);
    return stdout;
  }

  private attempt(args: string[], limitMs: number): Promise<Finished> {
    // RAUC would take the agent's proxy to reach the relay.
    const direct = args.some((arg) => arg.startsWith('http://')) ? ['env', 'no_proxy=*'] : [];
    return run([...direct, 'rauc', `--conf=${this.systemConf}`, ...args], limitMs);
  }
}

function partitionOf(slots: RaucSlot[]): Partition {
  return { id: slots.map(({ name }) => name).join(), stamp: JSON.stringify(slots.map(stampOf)) };
}
