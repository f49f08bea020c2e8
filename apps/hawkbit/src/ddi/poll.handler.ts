import type { Answer, PollQueue, Replica } from '@pawl/edge-kit';
import { HAWKBIT_INSTANCE, isCancelable, openAction, wantedFor, type Action } from '@pawl/rules';
import type { Metrics } from '@pawl/runtime';
import { controllerOf } from '../store/device-row.ts';
import { glanceAt, type Glance } from '../store/mirror.ts';
import { json, type Call } from './call.ts';
import type { Devices } from './devices.ts';
import type { Documents } from './documents.ts';
import type { Caller } from './gate.ts';

/** The base poll. With nothing to do it touches no database, bus or disk. */
export class PollHandler {
  private readonly counts: Record<'idle' | 'offer' | 'cancel' | 'stale', number>;

  constructor(
    private readonly devices: Devices,
    private readonly replica: Replica,
    private readonly documents: Documents,
    private readonly queue: PollQueue,
    metrics: Metrics,
  ) {
    const outcomes = ['idle', 'offer', 'cancel', 'stale'] as const;
    this.counts = metrics.counts(
      'pawl_hawkbit_polls_total',
      'Polls of hawkBit clients, by what they were told',
      outcomes,
    );
  }

  poll(call: Call): Answer | Promise<Answer> {
    const { caller } = call;
    const { glance } = caller;
    const isIdle = glance && !glance.isBusy && !(this.isCurrent() && wantedFor(this.replica.targets, caller, glance));
    return isIdle ? this.answer(call, glance) : this.look(call);
  }

  private async look(call: Call): Promise<Answer> {
    const row = await this.devices.poll(call.caller);
    const device = controllerOf(row);
    const open = openAction(device);
    const isHeld = open && isCancelable(open) && !this.devices.verdictOn(call.caller, device);
    return this.answer(call, glanceAt(row), isHeld ? undefined : open);
  }

  private answer(call: Call, glance: Glance, action?: Action): Answer {
    const now = Date.now();
    const isCurrent = this.isCurrent();
    this.counts[action ? (action.state === 'canceling' ? 'cancel' : 'offer') : isCurrent ? 'idle' : 'stale']++;
    if (isCurrent) this.record(call.caller, glance, action, now);

    const { attributesDueAt, installedAction } = glance;
    const document = this.documents.base(call.caller, {
      ...(action && { [resourceFor(action)]: `${resourceFor(action)}/${action.id}` }),
      configData: now >= attributesDueAt && 'configData',
      installedBase: installedAction !== undefined && `installedBase/${installedAction}`,
    });
    return json(call, document);
  }

  private record(caller: Caller, { version, labels }: Glance, action: Action | undefined, at: number): void {
    const { hardware, deviceid, slot, keyId } = caller;
    const isInstalling = action?.state === 'installing';
    const said = { hardware, deviceid, userAgent: JSON.stringify([version, labels, keyId]) };
    // A device in trial counts as silent unless it is heard, so none of its polls is passed over as a repeat.
    if (!this.queue.hear(said, isInstalling ? at : (action?.id ?? 0), at)) return;
    const rolloutOfVersion =
      version === undefined ? undefined : this.replica.targets.rolloutOf(hardware, deviceid, slot, version);
    const running = isInstalling ? action.rolloutId : rolloutOfVersion;
    const offered = action && isCancelable(action) ? action.rolloutId : undefined;
    const slots = [{ slot, installed: version, running, offered }];
    this.queue.add({ hardware, deviceid, at, instance: HAWKBIT_INSTANCE, key_id: keyId, labels, slots });
  }

  private isCurrent(): boolean {
    return this.replica.standing() === 'current';
  }
}

export function resourceFor({
  state,
  awaitsConfirmation,
}: Action): 'cancelAction' | 'confirmationBase' | 'deploymentBase' {
  if (state === 'canceling') return 'cancelAction';
  return awaitsConfirmation ? 'confirmationBase' : 'deploymentBase';
}
