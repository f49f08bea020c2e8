// What a scenario works with: a Pawl of its own, a board, and a way to ship it firmware.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { RolloutFunnel } from '@pawl/api';
import { Client, PAWL, Program, Sandbox, type Env } from '@pawl/test-servers';
import { Luck } from '../faults/luck.ts';
import { Board } from './board.ts';
import { madeOnce } from './host.ts';
import { BundleMaker } from './image/bundles.ts';
import { manufacture, type Sizes } from './image/disk.ts';
import { HARDWARE, type Agent, type Firmware } from './image/firmware.ts';

export interface LabOptions {
  /** For firmware that names none. */
  agent: Agent;
  kvm: boolean;
  seed: number;
  onConsole?: (text: string) => void;
}

export interface Setup {
  /** The factory's firmware, which is otherwise a plain 1.0. */
  firmware?: Partial<Firmware>;
  /** The factory's appfs image. */
  appfs?: Buffer;
  sizes?: Partial<Sizes>;
  /** The server's. If PAWL_UPDATER_URL names another port on 127.0.0.1, such as a proxy's, the board goes there. */
  settings?: Env;
  /** The factory gives it a token in the place of a key. */
  enrols?: boolean;
}

type Stage = 'downloading' | 'in_trial' | 'updated' | 'failed';

export class Lab {
  readonly sandbox = new Sandbox();
  readonly luck: Luck;
  // These three are set by `start`.
  board!: Board;
  api!: Client;
  bundles!: BundleMaker;

  constructor(readonly options: LabOptions) {
    this.luck = new Luck(options.seed, 'board');
  }

  /** Starts Pawl, and switches on a new board. */
  async start({ firmware, appfs, sizes, settings, enrols }: Setup = {}): Promise<Board> {
    const { agent, kvm, onConsole } = this.options;
    const server = await this.sandbox.serve([], settings);
    this.api = new Client(server);
    this.bundles = await BundleMaker.open(this.sandbox.path('keys'));

    const device = { hardware: HARDWARE, deviceid: 'board-1' };
    await this.api.ok('POST hardware/create', { hardware: HARDWARE });
    const credential = enrols
      ? await this.api.ok<{ token: string }>('POST enrolment/create', { hardware: HARDWARE, name: 'factory' })
      : await this.api.ok<{ key: string }>('POST device/key', device);
    const folder = await madeOnce(this.sandbox.path('board'), (draft) =>
      manufacture(draft, {
        firmware: { version: '1.0', agent, ...firmware },
        certificate: this.bundles.certificate,
        deviceId: device.deviceid,
        credential,
        appfs,
        sizes,
      }),
    );

    const serverPort = Number(new URL(settings?.PAWL_UPDATER_URL ?? server.updaterUrl).port);
    const board = (this.board = new Board({ folder, serverPort, kvm }, onConsole));
    this.sandbox.adopt({ stop: () => board.cutPower() });
    board.powerOn();
    return board;
  }

  /** Makes a root filesystem, and rolls it out. Gives the rollout's id. */
  async ship(firmware: Partial<Firmware> & { version: string }): Promise<number> {
    const file = this.sandbox.path(`rootfs-${firmware.version}.raucb`);
    await this.bundles.rootfs(file, { agent: this.options.agent, ...firmware });
    return this.rollOut('rootfs', firmware.version, file);
  }

  async rollOut(slot: string, version: string, bundle: string, uploadFlags: string[] = []): Promise<number> {
    await this.pawl('upload', '--hardware', HARDWARE, '--slot', slot, '--version', version, ...uploadFlags, bundle);
    const { id } = await this.api.ok<{ id: number }>('POST rollout/create', {
      hardware: HARDWARE,
      slot,
      version,
      branch: 'stable',
    });
    await this.api.ok('POST rollout/expand', { rollout_id: id, percent: 100 });
    return id;
  }

  /** Runs the CLI against this Pawl. */
  async pawl(...args: string[]): Promise<string> {
    const cli = new Program([...PAWL, ...args], this.api.server.env);
    assert.equal(await cli.exited, 0, cli.output);
    return cli.stdout;
  }

  funnel(rollout: number): Promise<RolloutFunnel> {
    return this.api.ok('GET fleet/rollout', { rollout_id: rollout });
  }

  /** Waits until the funnel counts the board in this stage alone, for these reasons. Another verdict fails at once. */
  async expectFunnel(rollout: number, stage: Stage, reasons: string[] = []): Promise<void> {
    const expected = { offered: 1, downloading: 0, in_trial: 0, updated: 0, failed: 0, silent: 0, [stage]: 1, reasons };
    await this.board.until(`reach ${JSON.stringify(expected)}`, async () => {
      const { offered, downloading, in_trial, updated, failed, silent, reasons } = await this.funnel(rollout);
      const seen = {
        offered,
        downloading,
        in_trial,
        updated,
        failed,
        silent,
        reasons: reasons.map(({ reason }) => reason),
      };
      if (isDeepStrictEqual(seen, expected)) return true;
      if (updated + failed > 0) assert.deepEqual(seen, expected);
      return sleep(1000, undefined);
    });
  }

  /** Waits until the agent has had an answer on accepted firmware, in this boot, and checks what runs. */
  async expectRunning(group: 'A' | 'B', rootfs: string, appfs = '1.0'): Promise<void> {
    await this.board.run('until [ -e /run/pawl/proof ]; do sleep 1; done');
    const facts = await this.board.run(`cat /etc/pawl/version /opt/app/version; fw_printenv -n BOOT_${group}_LEFT`);
    assert.deepEqual([this.board.boots.at(-1), ...facts.split('\n')], [group, rootfs, appfs, '3']);
  }
}

export type Scenario = (lab: Lab) => Promise<void>;

/** A failure ends with the last of the console. */
export async function runScenario(scenario: Scenario, lab: Lab): Promise<void> {
  try {
    await scenario(lab);
  } catch (cause) {
    const ending = (lab.board as Board | undefined)?.console.split('\n').slice(-60).join('\n') ?? '';
    throw new Error(`${(cause as Error).message}\n${ending}`, { cause });
  } finally {
    await lab.sandbox.close();
  }
}
