import { Problem } from '@pawl/api';
import type { Replica } from '@pawl/edge-kit';
import * as rules from '@pawl/rules';
import type { Action, Controller, Wanted } from '@pawl/rules';
import { controllerOf, type WholeRow } from '../store/device-row.ts';
import type { DeviceRepository } from '../store/device.repository.ts';
import type { ImageDigests } from '../store/image-digests.ts';
import type { Mirror } from '../store/mirror.ts';
import type { Outbox } from '../store/outbox.ts';
import { WRONG_TOKEN, type Caller } from './gate.ts';
import { Turns } from './turns.ts';

const MAX_TRIES = 20;

/** What this replica's copy of the log says of a device. */
export interface Verdict {
  wanted: Wanted | undefined;
  position: number;
}

/** Every change to a device goes through here, and is made on its row as Postgres has it. */
export class Devices {
  private readonly turns = new Turns();

  constructor(
    private readonly repository: DeviceRepository,
    private readonly mirror: Mirror,
    private readonly digests: ImageDigests,
    private readonly outbox: Outbox,
    private readonly replica: Replica,
  ) {}

  /** None if it may have missed a pause, or if another replica has decided for this device on a longer log. */
  verdictOn(caller: Caller, device: Controller): Verdict | undefined {
    const { targets, position } = this.replica;
    if (this.replica.standing() !== 'current' || position < device.decidedAt) return undefined;
    return { wanted: rules.wantedFor(targets, caller, rules.profileOf(device)), position };
  }

  /** Cancels what is no longer wanted. */
  readonly review = (caller: Caller, device: Controller): Controller => {
    const verdict = this.verdictOn(caller, device);
    return verdict ? rules.withoutUnwanted(device, verdict.wanted, verdict.position) : device;
  };

  async poll(caller: Caller): Promise<WholeRow> {
    const row = await this.change(caller, (device) => this.review(caller, rules.afterReturn(device)));
    const next = this.nextFor(caller, controllerOf(row));
    // An action that can't be described would only make the device fail.
    if (!next?.wanted || !(await this.digests.of(next.wanted.firmware))) return row;

    const { version_seq } = next.wanted.firmware;
    const id = await this.turns.take(() => this.repository.newActionId());
    return this.change(caller, (device, now) => {
      const { wanted, position = 0 } = this.nextFor(caller, device) ?? {};
      const isStillNext = wanted?.firmware.version_seq === version_seq && id > (device.actions[0]?.id ?? 0);
      return isStillNext ? rules.withNewAction(device, wanted, { id, position, now }) : device;
    });
  }

  /** Another device's action is not found, just as one that doesn't exist. */
  async changeAction(
    caller: Caller,
    id: number,
    change: (action: Action, device: Controller) => Action,
  ): Promise<Action> {
    const { actions } = await this.change(caller, (device) =>
      rules.withAction(device, id, (action) => change(action, device)),
    );
    return requireAction(actions.find((action) => action.id === id));
  }

  /** `step` may be run again. If it changes nothing, nothing is written. */
  change(
    caller: Caller,
    step: (device: Controller, now: number) => Controller = (device) => device,
  ): Promise<WholeRow> {
    return this.turns.take(async () => {
      for (let tries = 0; tries < MAX_TRIES; tries++) {
        const row = await this.load(caller);
        if (!row) continue;
        const [before, now] = [controllerOf(row), Date.now()];
        const after = step(before, now);
        const saved =
          JSON.stringify(after) === JSON.stringify(before) ? row : await this.repository.save(row, after, now);
        if (!saved) continue;
        this.mirror.learn(saved);
        if (saved !== row) this.outbox.deliveries.wake();
        return saved;
      }
      throw new Problem('unavailable', 'Other requests keep changing this device. Try again.');
    });
  }

  /** Undefined if the row had to be made first. */
  private async load(caller: Caller): Promise<WholeRow | undefined> {
    const { hardware, deviceid, digest } = caller;
    const position = this.mirror.endOf(caller);
    const found = await this.repository.find(caller);
    const row = found && found.born >= position ? found : undefined;
    if (digest !== undefined && digest !== row?.token_digest) throw WRONG_TOKEN;
    if (found && !row) await this.repository.forget([{ hardware, deviceid, position }]);
    if (!row) await this.repository.create(caller);
    return row;
  }

  private nextFor(caller: Caller, device: Controller): Verdict | undefined {
    return rules.openAction(device) ? undefined : this.verdictOn(caller, device);
  }
}

export function requireAction(action: Action | undefined | false): Action {
  if (action) return action;
  throw new Problem('action-not-found', 'This device has no such action, or it is over. Poll again.');
}
