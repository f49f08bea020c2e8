import { readFile, writeFile } from 'node:fs/promises';
import type { Illness, Log, System } from '@pawl/agent-core';
import { parseEpochFile, type Labels } from '@pawl/protocol';
import { describeError } from '@pawl/text';
import type { Config } from '../config.ts';
import { untilOpen } from '../install-window.ts';
import { parseLabelLines } from '../labels.ts';
import { readOwnersFile } from '../text-file.ts';
import { run, type Finished } from './command.ts';

const HOOK_LIMIT_MS = 60_000;
const LABELS_LIMIT_MS = 10_000;
/** The shell's codes for "not executable" and "not found". */
const CANNOT_RUN = [126, 127];

export class LinuxSystem implements System {
  readonly checkHealth: System['checkHealth'];
  readonly readLabels: System['readLabels'];

  constructor(
    private readonly config: Config,
    private readonly log: Log,
  ) {
    const { health_check: check, labels_command: command, trial_timeout: seconds } = config;
    if (check) this.checkHealth = () => checkHealth(check, seconds * 1000);
    if (command) this.readLabels = () => readLabels(command);
  }

  async bootId(): Promise<string> {
    return (await readFile('/proc/sys/kernel/random/boot_id', 'utf8')).trim();
  }

  epoch(slot: string): Promise<number> {
    return readOwnersFile(this.config.slots[slot]?.epoch_file ?? this.config.epoch_file, parseEpochFile);
  }

  async rebootObjection(): Promise<string | undefined> {
    if (!this.config.reboot_hook) return undefined;
    const { code, summary } = await shell(this.config.reboot_hook, HOOK_LIMIT_MS);
    if (code === 0) return undefined;
    if (!CANNOT_RUN.includes(code ?? 0)) return `the reboot hook ${summary}`;
    // Otherwise firmware that lacks its hook could never be replaced.
    this.log('warning', `The reboot hook can't be run, so it is passed over. It ${summary}`);
    return undefined;
  }

  untilInstallWindow(): number {
    const { install_window: window } = this.config;
    const wait = window ? untilOpen(window, new Date()) : 0;
    // Otherwise a device that is never on for long, and starts each time in 1970, could never be updated.
    if (wait === undefined) this.log('warning', "The clock isn't set, so the install window is passed over.");
    return wait ?? 0;
  }

  async giveProof(): Promise<void> {
    const file = process.env.PAWL_AGENT_PROOF;
    if (file) await writeFile(file, '').catch((error: unknown) => this.log('warning', describeError(error)));
  }

  async reboot(): Promise<void> {
    const { code, summary } = await shell(this.config.reboot_command, HOOK_LIMIT_MS);
    // The shutdown itself may kill the command.
    if (code) throw new Error(`The reboot command ${summary}`);
  }
}

async function checkHealth(command: string, limitMs: number): Promise<Illness | undefined> {
  const { code, summary, tail } = await shell(command, limitMs);
  return code === 0 ? undefined : { detail: `The health check ${summary}`, output: tail };
}

async function readLabels(command: string): Promise<Labels> {
  const { code, stdout, summary } = await shell(command, LABELS_LIMIT_MS);
  if (code !== 0) throw new Error(`It ${summary}`);
  return parseLabelLines(stdout);
}

/** The owner's command, as the config has it. Nothing from the server is ever put into one. */
function shell(command: string, limitMs: number): Promise<Finished> {
  return run(['/bin/sh', '-c', command], limitMs);
}
