import { text } from 'node:stream/consumers';
import { UpdateFailure, type Board, type Installer, type Partition } from '@pawl/agent-core';
import * as bootchooser from '@pawl/bootchooser';
import type { Disk } from '@pawl/safe-file';
import { describeError } from '@pawl/text';
import { FACTORY_FIRMWARE, fateOf, firmwareIn, type Firmware } from './firmware.ts';
import type { Luck } from './luck.ts';
import type { Power } from './power.ts';

export const SLOT = 'rootfs';

const BOOTCHOOSER: bootchooser.BootchooserConfig = {
  ...bootchooser.DEFAULTS,
  targets: [{ name: 'A' }, { name: 'B' }],
  reset_attempts: ['all-zero'],
  retry: true,
};

/** Both groups' attempts. After these the bootloader only goes round again. */
const MAX_BOOTS = 2 * BOOTCHOOSER.default_attempts + 1;

/** Two copies of one slot in memory, with barebox's bootchooser to pick between them. It stands in for RAUC too. */
export class MemoryBoard implements Installer {
  private booted = 'A';
  private state = bootchooser.markBad(BOOTCHOOSER, bootchooser.initialState(BOOTCHOOSER), 'B');
  private readonly contents = new Map<string, Firmware>([['A', FACTORY_FIRMWARE]]);
  private readonly writes = new Map<string, number>();
  boots = 0;

  constructor(
    private readonly disk: Disk,
    private readonly power: Power,
    private readonly luck: Luck,
    private readonly isSelected: (selector: string) => boolean,
  ) {}

  get running(): Firmware | undefined {
    return this.contents.get(this.booted);
  }

  /** Boots again after each crash, as a watchdog would see to. False if no system comes up. */
  boot(): boolean {
    for (let left = MAX_BOOTS; left > 0; left--) {
      const { tried, outcome, state } = bootchooser.boot(BOOTCHOOSER, this.state);
      if (outcome !== 'started') return false;
      this.state = state;
      this.booted = String(tried.at(-1));
      this.boots++;
      const fate = this.running ? fateOf(this.running, this.luck) : 'crashes';
      if (fate !== 'crashes') return fate !== 'hangs';
    }
    return false;
  }

  inspect(): Promise<Board> {
    const { booted, spare } = this;
    return Promise.resolve({
      booted,
      spare,
      primary: bootchooser.primaryTarget(BOOTCHOOSER, this.state),
      spareCanBoot: bootchooser.isGood(BOOTCHOOSER, this.state, spare),
      bootSlot: SLOT,
      slots: new Map([[SLOT, { running: this.partition(booted), spare: this.partition(spare) }]]),
    });
  }

  async check(_slot: string, file: string): Promise<void> {
    await this.unpack(file);
  }

  async tryMount(file: string): Promise<void> {
    await this.unpack(file);
  }

  async install(_slot: string, file: string): Promise<void> {
    await this.writeSpare(await this.unpack(file));
  }

  copy(): Promise<void> {
    return this.writeSpare(this.running);
  }

  activate(group: string): Promise<void> {
    return this.mark(bootchooser.markPrimary, group);
  }

  markGood(group: string): Promise<void> {
    this.power.noteVerdict();
    return this.mark(bootchooser.markGood, group);
  }

  markBad(group: string): Promise<void> {
    return this.mark(bootchooser.markBad, group);
  }

  private get spare(): string {
    return this.booted === 'A' ? 'B' : 'A';
  }

  private partition(group: string): Partition {
    const stamp = String(this.writes.get(group) ?? 0);
    return { id: `${SLOT}.${group}`, stamp, label: this.contents.get(group)?.version };
  }

  /** The firmware as it behaves on this device. */
  private async unpack(file: string): Promise<Firmware> {
    const firmware = firmwareIn(await text(this.disk.read(file)));
    if (!firmware) {
      throw new UpdateFailure('BUNDLE_REFUSED', 'A simulated device takes only JSON, such as {"version": "9.0"}.');
    }
    try {
      return this.isSelected(firmware.faultOnly ?? '') ? firmware : { ...FACTORY_FIRMWARE, version: firmware.version };
    } catch (error) {
      throw new UpdateFailure('BUNDLE_REFUSED', `The image's faultOnly ${describeError(error)}.`);
    }
  }

  /** In two steps, so that a power cut can leave it half written. */
  private async writeSpare(firmware: Firmware | undefined): Promise<void> {
    const { spare } = this;
    await this.write(() => {
      this.contents.delete(spare);
      this.writes.set(spare, (this.writes.get(spare) ?? 0) + 1);
    });
    if (firmware) await this.write(() => this.contents.set(spare, firmware));
  }

  private mark(change: typeof bootchooser.markGood, group: string): Promise<void> {
    return this.write(() => (this.state = change(BOOTCHOOSER, this.state, group)));
  }

  private async write(change: () => unknown): Promise<void> {
    await Promise.resolve();
    this.power.step();
    change();
    this.power.step();
  }
}
