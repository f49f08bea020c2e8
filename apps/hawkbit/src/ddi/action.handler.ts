import { parseQueryString, Problem } from '@pawl/api';
import type { Answer } from '@pawl/edge-kit';
import * as rules from '@pawl/rules';
import type { Action } from '@pawl/rules';
import { controllerOf } from '../store/device-row.ts';
import type { ImageDigests, ImageFacts } from '../store/image-digests.ts';
import { read, readAttributes, readConfirmation, readFeedback, readVersion, requireFewAttributes } from './bodies.ts';
import { DONE, json, type Call } from './call.ts';
import { requireAction, type Devices } from './devices.ts';
import type { Documents } from './documents.ts';
import { resourceFor } from './poll.handler.ts';

/** What a device reads of its actions, and what it says of them and of itself. */
export class ActionHandler {
  constructor(
    private readonly devices: Devices,
    private readonly digests: ImageDigests,
    private readonly documents: Documents,
  ) {}

  /** A pause or new attributes may have come since the poll, so it is decided once more. */
  async offer(call: Call, as: 'deployment' | 'confirmation'): Promise<Answer> {
    const { caller, id } = call;
    const device = controllerOf(await this.devices.change(caller, (stored) => this.devices.review(caller, stored)));
    const open = rules.openAction(device);
    const action = requireAction(open?.id === id && resourceFor(open) === `${as}Base` && open);
    if (rules.isCancelable(action) && !this.devices.verdictOn(caller, device))
      throw new Problem('unavailable', 'This service is behind the log. Try again.');
    return this.describe(call, action, as);
  }

  async installed(call: Call): Promise<Answer> {
    const action = await this.find(call);
    return this.describe(call, requireAction(action.state === 'succeeded' && action), 'deployment');
  }

  async cancellation(call: Call): Promise<Answer> {
    const action = await this.find(call);
    requireAction((action.state === 'canceling' || action.state === 'canceled') && action);
    return json(call, this.documents.cancellation(action));
  }

  /** A repeat, or feedback on an action that is over, gets its 200 too. The client would otherwise send it for ever. */
  async feedback({ caller, id, request }: Call, rule: typeof rules.afterFeedback): Promise<Answer> {
    const feedback = await readFeedback(request);
    await this.devices.changeAction(caller, id, (action) => rule(action, feedback));
    return DONE;
  }

  async confirmationBase(call: Call): Promise<Answer> {
    const device = controllerOf(await this.devices.change(call.caller));
    const open = rules.openAction(device);
    const waiting = open && resourceFor(open) === 'confirmationBase' ? open : undefined;
    return json(call, this.documents.confirmationBase(call.caller, !device.asksFirst, waiting));
  }

  async confirm({ caller, id, request }: Call): Promise<Answer> {
    const isConfirmed = await readConfirmation(request);
    await this.devices.changeAction(caller, id, (action) => (isConfirmed ? confirmed(action) : action));
    return DONE;
  }

  async setAutoConfirm({ caller, request }: Call, isActive: boolean): Promise<Answer> {
    await read(request);
    await this.devices.change(caller, (device) => ({
      ...device,
      asksFirst: !isActive,
      actions: isActive ? device.actions.map(confirmed) : device.actions,
    }));
    return DONE;
  }

  async setAttributes({ caller, request }: Call): Promise<Answer> {
    const change = await readAttributes(request);
    await this.devices.change(caller, (device, now) => {
      const after = rules.afterAttributes(device, change, now);
      requireFewAttributes(after.attributes);
      return after;
    });
    return DONE;
  }

  /** The device was updated by other means. */
  async setInstalled({ caller, request }: Call): Promise<Answer> {
    const version = await readVersion(request);
    await this.devices.change(caller, (device) =>
      device.installed?.version === version ? device : { ...device, installed: { version } },
    );
    return DONE;
  }

  private find({ caller, id }: Call): Promise<Action> {
    return this.devices.changeAction(caller, id, (action) => action);
  }

  private async describe(call: Call, action: Action, as: 'deployment' | 'confirmation'): Promise<Answer> {
    const history = Number(parseQueryString(call.request.url ?? '').get('actionHistory')) || 0;
    return json(
      call,
      this.documents.action(call.caller, action, await requireImage(this.digests, action), as, history),
    );
  }
}

function confirmed(action: Action): Action {
  return action.awaitsConfirmation ? { ...action, awaitsConfirmation: false } : action;
}

export async function requireImage(digests: ImageDigests, { firmware }: Action): Promise<ImageFacts> {
  const image = await digests.of(firmware);
  if (image) return image;
  throw new Problem('unavailable', "The image's SHA-1 is not at hand. Try again.");
}
