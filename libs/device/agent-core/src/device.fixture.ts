import { hash } from 'node:crypto';
import * as bootchooser from '@pawl/bootchooser';
import { MemoryDisk } from '@pawl/safe-file';
import { Agent, readStatus, UpdateFailure, withOutput } from './index.ts';
import { FakeServer, JSON_BYTES, OWNER } from './server/server.fixture.ts';

export const HOUR = 3_600_000;

export const CONFIG = {
  server: 'http://server',
  hardware: 'board',
  deviceid: 'kök 1',
  deviceKey: 'id:secret',
  pollIntervalMs: HOUR,
  trialTimeoutMs: 300_000,
  trialNeedsServer: true,
};

const BOOTCHOOSER = {
  targets: [{ name: 'A' }, { name: 'B' }],
  default_priority: 1,
  default_attempts: 3,
  reset_attempts: ['all-zero'],
  reset_priorities: [],
  disable_on_zero_attempts: false,
  retry: true,
};

export class PowerCut extends Error {}

export function seeded(seed) {
  let state = Math.imul(seed + 1, 2_654_435_761);
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** A board in memory, with barebox's bootchooser, that leaves the factory with version 1 of each slot in group A. */
export class Device {
  server = new FakeServer();
  logs = [];
  /** What ran at each boot, such as "rootfs 1, appfs 1". */
  boots = [];
  /** The writes to partitions. */
  writes = [];
  steps = [];
  /** Asked before and after each write and step. */
  losesPowerAt = () => false;
  rebootObjection = undefined;
  configs = {};
  now = 0;
  private isOn = false;
  private wantsReboot = false;
  private partitions = new Map();

  constructor({ slots = ['rootfs', 'appfs'], bootloader = false, config = {}, seed = 1 } = {}) {
    Object.assign(this, { slots, hasBootloader: bootloader, config: { ...CONFIG, ...config }, random: seeded(seed) });
    if (config.trust) this.server.signingKey = OWNER.privateKey;
    this.disk = new MemoryDisk((what) => this.step(what));
    for (const slot of slots) this.flash(`${slot}.A`, { version: '1' });
    this.flash('bootloader', { version: '1' });
    this.bootState = bootchooser.markBad(BOOTCHOOSER, bootchooser.initialState(BOOTCHOOSER), 'B');
    this.powerOn();
  }

  get running() {
    return this.slots.map((slot) => `${slot} ${this.firmware(slot)?.version}`).join(', ');
  }

  firmware(slot) {
    return this.partitions.get(slot === 'bootloader' ? slot : `${slot}.${this.booted}`)?.firmware;
  }

  flash(id, firmware, { writes = (this.partitions.get(id)?.writes ?? 0) + 1 } = {}) {
    this.partitions.set(id, { firmware, writes });
  }

  status() {
    return readStatus(this.ports());
  }

  /** Boots until a system comes up, as a watchdog would see to, and starts a new agent on it. */
  powerOn() {
    for (let tries = 0; tries < 20; tries++) {
      const { tried, outcome, state } = bootchooser.boot(BOOTCHOOSER, this.bootState, {});
      if (outcome !== 'started') break;
      Object.assign(this, { bootState: state, booted: tried.at(-1) });
      this.boots.push(this.running);
      if (this.slots.some((slot) => !this.firmware(slot) || this.firmware(slot).boots === false)) continue;
      Object.assign(this, { isOn: true, wantsReboot: false });
      return this.restartAgent();
    }
    throw new Error(`The device is a brick. Its boots: ${this.boots.join('; ')}`);
  }

  /** A root filesystem may bring a config of its own, by its name in `configs`. */
  restartAgent() {
    this.agent = new Agent({ ...this.config, ...this.configs[this.firmware('rootfs').config] }, this.ports());
  }

  /** One cycle of the agent, and the reboot or the wait that follows it. */
  async cycle() {
    const cycle = await this.agent
      .cycle()
      .catch((error) => (error instanceof PowerCut ? undefined : Promise.reject(error)));
    if (!this.isOn) this.disk.losePower(this.random);
    if (!this.isOn || this.wantsReboot) this.powerOn();
    else this.now += cycle.delayMs;
    return cycle;
  }

  async cycles(count) {
    for (let left = count; left > 1; left--) await this.cycle();
    return this.cycle();
  }

  /** After a cut every port fails, so the agent can't tidy up. */
  private step(what) {
    if (this.isOn && this.losesPowerAt(this.steps.push(what), what)) this.isOn = false;
    if (!this.isOn) throw new PowerCut();
  }

  private ports() {
    const running = () => this.slots.map((slot) => this.firmware(slot));
    const over =
      (method) =>
      async (...request) => {
        this.step('request');
        const fault = running().find(({ networkError }) => networkError)?.networkError;
        if (fault) throw Object.assign(new Error(fault), { code: fault });
        const response = await this.server[method](...request);
        if (request[0].includes('/enrol?')) this.step('answer');
        return response;
      };
    return {
      disk: this.disk,
      network: { get: over('get'), post: over('post') },
      installer: this.installer(),
      log: (level, message) => this.isOn && this.logs.push(`${level}: ${message}`),
      clock: {
        now: () => this.now,
        random: this.random,
        sleep: async (ms) => void (this.step('sleep'), (this.now += ms)),
      },
      system: {
        bootId: async () => String(this.boots.length),
        epoch: async () =>
          this.firmware('rootfs').epoch === null
            ? Promise.reject(new Error('no epoch.json'))
            : (this.firmware('rootfs').epoch ?? 0),
        checkHealth: async () => (
          this.step('health check'),
          this.isSick ||
          running().some(({ healthy, needs }) => healthy === false || (needs && !this.running.includes(needs)))
            ? { detail: 'sick', output: this.healthOutput }
            : undefined
        ),
        readLabels: this.labelsCommand && (async () => this.labelsCommand()),
        giveProof: async () => this.step('proof'),
        untilInstallWindow: () => this.untilWindow?.() ?? 0,
        rebootObjection: async () => this.rebootObjection,
        reboot: async () => void (this.step('reboot'), (this.wantsReboot = !this.cannotReboot)),
      },
    };
  }

  private installer() {
    const spare = () => (this.booted === 'A' ? 'B' : 'A');
    const partition = (id) => ({
      id,
      stamp: String(this.partitions.get(id)?.writes),
      label: this.partitions.get(id)?.firmware?.version,
    });
    const bundle = async (source) => {
      if (typeof source === 'string')
        return JSON.parse(Buffer.from(this.disk.files.get(source).bytes).subarray(0, 3000));
      if (this.firmware('rootfs').streams === false) throw new Error('no nbd');
      const json = Buffer.from(await source.read(0, JSON_BYTES));
      const end = Buffer.from(await source.read(source.size - 200, 200));
      if (!end.includes(hash('sha256', json))) throw new Error('verity: a block is corrupted');
      return JSON.parse(json);
    };
    const write = async (id, firmware) => {
      this.step(`before writing ${id}`);
      this.flash(id, undefined);
      this.step(`while writing ${id}`);
      if (this.writeError) throw withOutput(new Error(this.writeError), this.writeOutput);
      this.flash(id, firmware);
      this.writes.push(`${id} ${firmware.version}`);
      this.step(`after writing ${id}`);
    };
    const mark = (name) => async (group) => {
      this.step(`before ${name} ${group}`);
      this.bootState = bootchooser[name](BOOTCHOOSER, this.bootState, group);
      this.step(`after ${name} ${group}`);
    };
    return {
      inspect: async () => {
        if (this.firmware('rootfs').installerError) throw new Error(this.firmware('rootfs').installerError);
        const slots = new Map(
          this.slots.map((slot) => [
            slot,
            { running: partition(`${slot}.${this.booted}`), spare: partition(`${slot}.${spare()}`) },
          ]),
        );
        if (this.hasBootloader) slots.set('bootloader', { running: partition('bootloader') });
        return {
          booted: this.booted,
          spare: spare(),
          primary: bootchooser.primaryTarget(BOOTCHOOSER, this.bootState),
          spareCanBoot: bootchooser.isGood(BOOTCHOOSER, this.bootState, spare()),
          bootSlot: 'rootfs',
          slots,
        };
      },
      check: async (_slot, file) => {
        if (this.firmware('rootfs').keyring === false) throw new UpdateFailure('INSTALL_FAILED', 'no keyring');
        if (this.firmware('rootfs').hasClock === false) throw new UpdateFailure('CLOCK_WRONG', 'not yet valid');
        if (this.checkFailure) throw new UpdateFailure(this.checkFailure, 'from the installer');
        if ((await bundle(file)).signed === false)
          throw new UpdateFailure('BUNDLE_REFUSED', 'signature verification failed');
      },
      tryMount: async () => {
        if (this.firmware('rootfs').mounts === false) throw new Error('no squashfs');
      },
      install: async (slot, file) => {
        this.onInstall?.(file);
        // A block that no check has read.
        if (typeof file !== 'string') await file.read(1000, 100);
        await write(slot === 'bootloader' ? slot : `${slot}.${spare()}`, await bundle(file));
      },
      copy: (slot) => write(`${slot}.${spare()}`, this.firmware(slot)),
      activate: mark('markPrimary'),
      markGood: mark('markGood'),
      markBad: mark('markBad'),
    };
  }
}
