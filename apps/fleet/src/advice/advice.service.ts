import { Injectable } from '@nestjs/common';
import type { Shipment } from '@pawl/api';
import type { ReleaseId, ScopeId } from '@pawl/events';
import * as rules from '@pawl/rules';
import type { Advice, AdviceRequest, ReachRequest, SelectorUse, SpellingRequest } from '@pawl/service-kit';
import { DeviceRepository, type Sample } from '../devices/device.repository.ts';
import { LiveTargets } from '../live-targets.ts';

/** Warns of what the rules accept, but people seldom mean. */
@Injectable()
export class AdviceService {
  constructor(
    private readonly targets: LiveTargets,
    private readonly devices: DeviceRepository,
  ) {}

  async advise(request: AdviceRequest): Promise<Advice> {
    if ('upload' in request) return this.onUpload(request.upload, request.branches);
    if ('selector' in request) return this.onSelector(request.selector, request.branches);
    const { index, rollout } = await this.targets.rollout(request.rollout_id);
    return this.onRollout(index, rollout, await this.sampleOn(index, rollout), request.branches);
  }

  /** Whom firmware would update on a branch, before it has any rollout there. */
  async reach({ branch, firmware: all, only, branches }: ReachRequest): Promise<Pick<Shipment, 'reach' | 'warning'>> {
    const { index } = await this.targets.current();
    const [known, takers] = [new Set<string>(), new Set<string>()];
    const warnings = [];
    let weight = 1;
    for (const firmware of all) {
      const draft = {
        ...firmware,
        branch,
        firmware,
        id: Infinity,
        seed: '',
        steppingStone: false,
        percent: 0,
        only: rules.selectorOf(only),
      };
      const sample = await this.sampleOn(index, draft);
      for (const { deviceid, installed, stated } of sample.devices) {
        known.add(deviceid);
        if (index.isAhead(firmware, installed) && index.admits(draft, deviceid, stated)) takers.add(deviceid);
      }
      weight = Math.max(weight, sample.weight);
      warnings.push(this.onRollout(index, { ...draft, status: 'inactive' }, sample, branches).warning);
    }
    const [known_devices, devices] = [Math.round(known.size * weight), Math.round(takers.size * weight)];
    return { reach: { known_devices, devices, estimated: weight !== 1 }, ...joined(...warnings) };
  }

  /** `sample` is of the rollout's branch. */
  onRollout(index: rules.TargetIndex, rollout: rules.IndexedRollout, sample: Sample, branches?: string[]): Advice {
    const { firmware } = rollout;
    const devices = sample.devices.filter(({ stated }) => rules.matches(rollout.only, stated));
    const [catalog, spread] = [index.versionsOf(rollout), spreadOf({ ...sample, devices })];
    const visible = index.rolloutsOf(rollout.hardware).filter(({ branch }) => branches?.includes(branch) ?? true);
    return joined(
      rollout.only && devices.length === 0 ? matchesNone(rules.formatSelector(rollout.only), sample) : undefined,
      rules.orderWarning(firmware, catalog, takersOf(index, firmware, spread)),
      rules.unknownVersionsWarning(firmware.version, catalog, spread),
      rules.passedStonesWarning(rollout, visible),
    );
  }

  /** For a version that a device names and the catalog lacks. */
  async onUnknownVersion(index: rules.TargetIndex, scope: ScopeId, version: string, target: string): Promise<Advice> {
    const others = spreadOf(await this.sampleOn(index, scope)).find((count) => count.version === version);
    return joined(rules.unknownVersionsWarning(target, index.versionsOf(scope), [others ?? { version, devices: 1 }]));
  }

  async misspellings({ hardware, deviceids, branches }: SpellingRequest): Promise<rules.Misspelling[]> {
    const found = await this.devices.misspellings(hardware, deviceids);
    if (!branches || found.length === 0) return found;
    const { index } = await this.targets.current();
    return found.filter(({ known }) => branches.includes(index.branchOf(hardware, known)));
  }

  /** The known devices of a scope. */
  async sampleOn(index: rules.TargetIndex, { hardware, slot, branch }: ScopeId): Promise<Sample> {
    // Every device is on stable unless it was moved, and the ids of all the others would only be passed over.
    const wanted = branch === rules.DEFAULT_BRANCH ? undefined : index.devicesOn(hardware, [branch]);
    const { devices, weight } = await this.devices.sample(hardware, slot, wanted);
    return { devices: devices.filter(({ deviceid }) => index.branchOf(hardware, deviceid) === branch), weight };
  }

  private async onSelector({ hardware, branch, only }: SelectorUse, visible?: string[]): Promise<Advice> {
    const { index } = await this.targets.current();
    const branches = branch === undefined ? visible : [branch];
    const among = branches && index.devicesOn(hardware, branches);
    const found = await this.devices.list({ hardware, only, results: 1, skip: 0 }, among);
    return found.length > 0 ? {} : { warning: matchesNone(only, { weight: 1 }) };
  }

  private async onUpload({ hardware, slot, version }: ReleaseId, branches?: string[]): Promise<Advice> {
    const { index } = await this.targets.current();
    const catalog = index.versionsOf({ hardware, slot });
    const firmware = catalog.get(version)?.latest;
    if (!firmware) return {};
    const spread = branches
      ? await this.devices.versionsAmong({ hardware, slot }, index.devicesOn(hardware, branches))
      : await this.devices.versions({ hardware, slot });
    return joined(rules.orderWarning(firmware, catalog, takersOf(index, firmware, spread)));
  }
}

function matchesNone(only: string, { weight }: Pick<Sample, 'weight'>): string {
  return `The selector ${only} matches ${weight === 1 ? 'no' : 'few or no'} known devices. See: pawl fleet labels`;
}

function spreadOf({ devices, weight }: Sample): rules.Spread {
  const groups = Map.groupBy(devices, ({ installed }) => installed ?? null);
  return Array.from(groups, ([version, some]) => ({ version, devices: Math.round(some.length * weight) }));
}

function takersOf(index: rules.TargetIndex, firmware: rules.Firmware, spread: rules.Spread): rules.Spread {
  return spread.filter(({ version }) => index.isAhead(firmware, version ?? undefined));
}

export function joined(...warnings: (string | undefined)[]): Advice {
  return { warning: [...new Set(warnings)].filter(Boolean).join(' ') || undefined };
}
