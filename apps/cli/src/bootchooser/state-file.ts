import { basename, dirname } from 'node:path';
import type { BootchooserState } from '@pawl/bootchooser';
import { FolderDisk, SafeFile } from '@pawl/safe-file';
import { say } from '../terminal/output.ts';
import { stateSchema } from './schemas.ts';

const FORMAT = 1;

/** The state that the bootloader and RAUC share. */
export class StateFile {
  private readonly file: SafeFile<BootchooserState>;

  constructor(private readonly path: string) {
    this.file = new SafeFile(new FolderDisk(dirname(path)), basename(path), FORMAT, (value) =>
      stateSchema.parse(value),
    );
  }

  /** Undefined before the first save. A lost state is an error, since the defaults would revive a bad target. */
  async load(): Promise<BootchooserState | undefined> {
    const { value, faults } = await this.file.load();
    if (faults.length === 0) return value;
    if (!value) {
      throw new Error(
        `Can't read the state in ${this.path}: ${faults.join('; ')}. To start from the defaults, move it and its .copy away.`,
      );
    }
    say(`Warning: ${faults.join('; ')}. Using its copy.`);
    return value;
  }

  async save(state: BootchooserState): Promise<void> {
    try {
      await this.file.save(state);
    } catch (cause) {
      throw new Error(`Can't save the state in ${this.path}`, { cause });
    }
  }
}
