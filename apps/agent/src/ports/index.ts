import { setTimeout as sleep } from 'node:timers/promises';
import type { Log, Ports } from '@pawl/agent-core';
import { printable } from '@pawl/names';
import { FolderDisk } from '@pawl/safe-file';
import type { Config } from '../config.ts';
import { RaucInstaller } from '../rauc/installer.ts';
import { HttpNetwork } from './http-network.ts';
import { LinuxSystem } from './linux-system.ts';

/** With no time of its own: the journal has a better one. */
export const log: Log = (level, message) => console.error(`${level}: ${printable(message)}`);

export function realPorts(config: Config, ca?: string): Ports {
  const disk = new FolderDisk(config.state_dir);
  return {
    clock: { now: () => performance.now(), sleep: (milliseconds) => sleep(milliseconds), random: Math.random },
    network: new HttpNetwork(ca),
    disk,
    installer: new RaucInstaller(config, disk),
    system: new LinuxSystem(config, log),
    log,
  };
}
