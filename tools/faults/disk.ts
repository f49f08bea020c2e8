import { mkdirSync, statfsSync } from 'node:fs';
import { eventually } from '@pawl/test-servers';
import { alter } from './machine.ts';

/** JetStream wants room for its streams' limits. Only what is written takes memory. */
const ROOMY = 'size=8g';

/** A file system in memory. */
export class Disk {
  constructor(readonly folder: string) {}

  async mount(): Promise<this> {
    mkdirSync(this.folder, { recursive: true });
    await alter('mount', '-t', 'tmpfs', '-o', `${ROOMY},mode=700`, 'disk', this.folder);
    return this;
  }

  stop(): Promise<unknown> {
    return alter('umount', '--lazy', this.folder);
  }

  /** Shrinks it to what it holds. */
  async whileFull(meanwhile: () => Promise<void>): Promise<void> {
    // It may grow between the look and the change, which then fails.
    await eventually(() => {
      const { blocks, bfree } = statfsSync(this.folder);
      return this.resize(`nr_blocks=${Math.max(1, blocks - bfree)}`);
    });
    await meanwhile().finally(() => this.resize(ROOMY));
  }

  private resize(size: string): Promise<unknown> {
    return alter('mount', '--options-mode=ignore', '-o', `remount,${size}`, this.folder);
  }
}
