import type { EventData, PawlEvent, ScopeId } from '@pawl/events';
import { DEFAULT_BRANCH } from '../fleet/branches.ts';
import type { Firmware } from '../releases/release.ts';
import { stateAfter, type RolloutStatus, type SetMember } from '../rollouts/scope.ts';
import { failedTerm, matches, type Selector, type Statement, type Term } from '../selectors/selector.ts';
import { selectorOf } from '../selectors/syntax.ts';
import { DeviceBranches } from './device-branches.ts';
import { HaltIndex } from './halt-index.ts';
import {
  deciderOf,
  isDowngrade,
  NOTHING_STATED,
  resolve,
  type HistoryRecord,
  type Installed,
  type Resolution,
  type ScopeHistory,
} from './resolve.ts';
import { NO_HISTORY, withStep, withStonesOf } from './scope-history.ts';
import { missingMember } from './whole-set.ts';

interface Placed {
  position: number;
}

export interface IndexedRollout extends ScopeId {
  id: number;
  seed: string;
  steppingStone: boolean;
  firmware: Firmware;
  set?: SetMember[];
  only?: Selector;
  percent: number;
  status: RolloutStatus;
  /** Of its latest step. */
  position?: number;
}

export interface DeviceSet {
  isAllBut: boolean;
  ids: string[];
}

export type Catalog = ReadonlyMap<string, { latest: Firmware; isDeleted: boolean }>;

interface Slot {
  /** Deleted firmware stays here, since a device may still run it. */
  versions: Map<string, Installed & { latest: Firmware; isDeleted: boolean; rolloutsByBranch: Map<string, number> }>;
  branches: Map<string, ScopeHistory>;
}

interface Hardware {
  slots: Map<string, Slot>;
  deviceBranches: DeviceBranches;
  halts: HaltIndex;
  blocked: Set<string>;
}

/** The log, folded into just what it takes to answer a device. */
export class TargetIndex {
  private readonly hardware = new Map<string, Hardware>();
  private readonly rollouts = new Map<number, IndexedRollout>();

  resolve(hardware: string, deviceid: string, slot: string, installed?: string, stated = NOTHING_STATED): Resolution {
    const alone = this.resolveAlone(hardware, deviceid, slot, installed, stated);
    if (alone.outcome !== 'offer' || !(alone.stone ?? alone.record).set) return alone;
    const versionIn = (other: string): string | undefined => (other === slot ? installed : stated.versionIn(other));
    const missing = missingMember(alone, {
      seqIn: (other) => this.slotOf({ hardware, slot: other }).versions.get(versionIn(other) ?? '')?.lowestSeq ?? 0,
      resolveAlone: (other) => this.resolveAlone(hardware, deviceid, other, versionIn(other), stated),
    });
    return missing
      ? { outcome: 'hold', reason: 'set-incomplete', record: alone.record, stone: alone.stone, missing }
      : alone;
  }

  private resolveAlone(
    hardware: string,
    deviceid: string,
    slotName: string,
    version: string | undefined,
    stated: Statement,
  ): Resolution {
    const known = this.hardware.get(hardware);
    const slot = known?.slots.get(slotName);
    const branch = known?.deviceBranches.get(deviceid) ?? DEFAULT_BRANCH;
    const history = slot ? historyOn(slot, branch) : NO_HISTORY;
    const installed = version === undefined ? undefined : slot?.versions.get(version);
    const unhalted = resolve(history, deviceid, installed, stated);
    // A halt on `stable` stops its stones on every branch.
    const source = unhalted.outcome === 'offer' ? unhalted.stone?.branch : undefined;
    const halt =
      known?.halts.holding({ slot: slotName, branch }, deviceid, stated, version) ??
      (source === undefined
        ? undefined
        : known?.halts.holding({ slot: slotName, branch: source }, deviceid, stated, version));
    return halt ? resolve({ ...history, haltedAt: halt.position }, deviceid, installed, stated) : unhalted;
  }

  /** What a device of the rollout's branch is told, halts and sets aside: now, or once it is active with a change. */
  preview(
    rollout: IndexedRollout,
    change?: Pick<IndexedRollout, 'percent' | 'only'>,
  ): (deviceid: string, stated: Statement) => Resolution {
    const slot = this.slotOf(rollout);
    const now = historyOn(slot, rollout.branch);
    const history = change ? withStep(now, recordOf({ ...rollout, ...change, status: 'active' })) : now;
    return (deviceid, stated) =>
      resolve(history, deviceid, slot.versions.get(stated.versionIn(rollout.slot) ?? ''), stated);
  }

  /** Whether a device matches a rollout's selector, and no halt singles it out in a slot of that rollout's set. */
  admits(rollout: Pick<IndexedRollout, keyof ScopeId | 'set' | 'only'>, deviceid: string, stated: Statement): boolean {
    const { halts } = this.hardwareOf(rollout);
    const isHeldIn = ({ slot }: { slot: string }): boolean =>
      halts.singlesOut({ slot, branch: rollout.branch }, deviceid, stated, stated.versionIn(slot));
    return matches(rollout.only, stated) && !(rollout.set ?? [rollout]).some(isHeldIn);
  }

  /** The narrowed rollouts that are newer than the one that decides for a device, each with a term that it fails. */
  passedOver(scope: ScopeId, deviceid: string, stated: Statement): { record: HistoryRecord; term: Term }[] {
    const history = historyOn(this.slotOf(scope), scope.branch);
    const from = deciderOf(history, deviceid, stated)?.rolloutId ?? 0;
    return history.records.flatMap((record) => {
      const term = record.rolloutId > from && failedTerm(record.only ?? [], stated);
      return term ? [{ record, term }] : [];
    });
  }

  /** Whether firmware would be a step forward from a version. */
  isAhead(firmware: Firmware, installed: string | undefined): boolean {
    return (
      firmware.version !== installed && !isDowngrade(firmware, this.slotOf(firmware).versions.get(installed ?? ''))
    );
  }

  /** Every version that the catalog has or once had, by its name. */
  versionsOf(slot: { hardware: string; slot: string }): Catalog {
    return this.slotOf(slot).versions;
  }

  knows(hardware: string): boolean {
    return this.hardware.has(hardware);
  }

  knowsVersion(hardware: string, slot: string, version: string): boolean {
    return this.hardware.get(hardware)?.slots.get(slot)?.versions.has(version) ?? false;
  }

  branchOf(hardware: string, deviceid: string): string {
    return this.hardware.get(hardware)?.deviceBranches.get(deviceid) ?? DEFAULT_BRANCH;
  }

  isBlocked(hardware: string, deviceid: string): boolean {
    return this.hardware.get(hardware)?.blocked.has(deviceid) ?? false;
  }

  /** The devices on some branches, named by whichever is finite: themselves, or all the others. */
  devicesOn(hardware: string, branches: string[]): DeviceSet {
    const isAllBut = branches.includes(DEFAULT_BRANCH);
    const ids = this.hardware
      .get(hardware)
      ?.deviceBranches.idsWhere((branch) => branches.includes(branch) !== isAllBut);
    return { isAllBut, ids: ids ?? [] };
  }

  rollout(id: number): IndexedRollout | undefined {
    return this.rollouts.get(id);
  }

  rolloutsOf(hardware: string): IndexedRollout[] {
    return [...this.rollouts.values()].filter((rollout) => rollout.hardware === hardware);
  }

  /** The rollout by which a device gets a version: that of its branch, unless it comes as a stone of `stable`. */
  rolloutOf(hardware: string, deviceid: string, slotName: string, version: string): number | undefined {
    const slot = this.hardware.get(hardware)?.slots.get(slotName);
    const branch = this.branchOf(hardware, deviceid);
    const own = slot?.versions.get(version)?.rolloutsByBranch.get(branch);
    if (!slot || branch === DEFAULT_BRANCH) return own;
    const history = historyOn(slot, branch);
    const stones = history.stones.filter(({ firmware }) => firmware.version === version);
    if (stones.length === 0) return own;
    // A report has no labels, so the device is taken to match its own branch's rollout, and no other narrowed one.
    const records = history.records.flatMap((one) =>
      one.rolloutId === own ? [{ ...one, only: undefined }] : one.only ? [] : [one],
    );
    if (own !== undefined && own === deciderOf({ ...history, records }, deviceid, NOTHING_STATED)?.rolloutId)
      return own;
    return (stones.find(({ status }) => status === 'active') ?? stones[0])?.rolloutId;
  }

  apply(event: PawlEvent & Placed): void {
    switch (event.type) {
      case 'hardware.created':
        this.hardwareOf(event.data);
        break;
      case 'firmware.registered':
        this.addUpload(event.data);
        break;
      case 'firmware.deleted': {
        const known = this.slotOf(event.data).versions.get(event.data.version);
        if (known) known.isDeleted = true;
        break;
      }
      case 'rollout.created':
        this.addRollout(event.data);
        break;
      case 'rollout.expanded':
      case 'rollout.paused':
      case 'rollout.resumed':
      case 'rollout.activated':
        this.change(event.data.rollout_id, { ...stateAfter(event), position: event.position });
        break;
      case 'rollout.widened':
        this.change(event.data.rollout_id, { only: selectorOf(event.data.only) });
        break;
      case 'halt.declared':
      case 'halt.released':
      case 'halt.eased':
        this.hardwareOf(event.data).halts.apply(event);
        break;
      case 'branch.devices_added': {
        const { deviceBranches } = this.hardwareOf(event.data);
        for (const deviceid of event.data.deviceids) deviceBranches.set(deviceid, event.data.branch);
        break;
      }
      case 'branch.device_removed':
        this.hardwareOf(event.data).deviceBranches.set(event.data.deviceid, DEFAULT_BRANCH);
        break;
      case 'device.blocked':
        this.hardwareOf(event.data).blocked.add(event.data.deviceid);
        break;
      case 'device.unblocked':
        this.hardwareOf(event.data).blocked.delete(event.data.deviceid);
    }
  }

  private addUpload(latest: Firmware): void {
    const { versions } = this.slotOf(latest);
    const { lowestSeq = latest.version_seq, epoch = 0 } = versions.get(latest.version) ?? {};
    const rank = { lowestSeq, highestSeq: latest.version_seq, epoch: Math.max(epoch, latest.epoch) };
    versions.set(latest.version, { ...rank, latest, isDeleted: false, rolloutsByBranch: new Map() });
  }

  private addRollout(data: EventData<'rollout.created'>): void {
    const { rollout_id: id, hardware, slot, branch, seed, stepping_stone: steppingStone, set } = data;
    const known = this.slotOf(data).versions.get(data.version);
    if (!known) throw new Error(`The log is inconsistent: rollout ${id} has no firmware.`);
    const firmware = known.latest;
    // From here on, devices that name this version got it from this upload.
    Object.assign(known, { lowestSeq: firmware.version_seq, epoch: firmware.epoch });
    known.rolloutsByBranch.set(branch, id);
    this.rollouts.set(id, {
      id,
      hardware,
      slot,
      branch,
      seed,
      steppingStone,
      firmware,
      set,
      only: selectorOf(data.only),
      percent: 0,
      status: 'inactive',
    });
  }

  private change(id: number, changes: Partial<IndexedRollout>): void {
    const rollout = this.rollouts.get(id);
    if (!rollout) throw new Error(`The log is inconsistent: rollout ${id} was never created.`);
    if (Object.assign(rollout, changes).percent === 0) return;
    const { branches } = this.slotOf(rollout);
    branches.set(rollout.branch, withStep(branches.get(rollout.branch) ?? NO_HISTORY, recordOf(rollout)));
  }

  private hardwareOf({ hardware }: { hardware: string }): Hardware {
    return getOrAdd(this.hardware, hardware, () => ({
      slots: new Map(),
      deviceBranches: new DeviceBranches(),
      halts: new HaltIndex(),
      blocked: new Set(),
    }));
  }

  private slotOf(id: { hardware: string; slot: string }): Slot {
    return getOrAdd(this.hardwareOf(id).slots, id.slot, () => ({ versions: new Map(), branches: new Map() }));
  }
}

function historyOn({ branches }: Slot, branch: string): ScopeHistory {
  return withStonesOf(branches.get(DEFAULT_BRANCH) ?? NO_HISTORY, branches.get(branch) ?? NO_HISTORY);
}

function recordOf(rollout: IndexedRollout): HistoryRecord {
  const { id: rolloutId, branch, seed, percent, status, steppingStone, firmware, set, only, position = 0 } = rollout;
  return { rolloutId, branch, seed, percent, status, steppingStone, firmware, set, only, position };
}

function getOrAdd<Value>(map: Map<string, Value>, key: string, create: () => NoInfer<Value>): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
