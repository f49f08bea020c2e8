import type { IncomingMessage, ServerResponse } from 'node:http';
import { Problem, TARGET_STATE_PATH } from '@pawl/api';
import type { Firmware } from '@pawl/rules';
import type { DeviceGate } from './device-gate.ts';
import type { Offers } from './offers.ts';
import { hasPath, noContent, refuse } from './plain-http.ts';
import { installedVersion, parsePoll, type ParsedPoll } from './poll.ts';
import type { PollRecorder } from './poll-recorder.ts';
import type { Replica } from './replica.ts';

// Whole fleets get this one before their first rollout, so it is built once.
const NO_TARGET = new Problem(
  'no-target',
  'No rollout reaches this device in any of these slots. Keep what is installed.',
);

/**
 * `GET /firmware/1.x/target_state`. It is nearly all of the edge's traffic, so it runs on node:http ahead of
 * the framework, and touches no database, bus or disk.
 */
export class TargetStateHandler {
  constructor(
    private readonly replica: Replica,
    private readonly offers: Offers,
    private readonly recorder: PollRecorder,
    private readonly gate: DeviceGate,
  ) {}

  readonly intercept = (request: IncomingMessage, response: ServerResponse): boolean => {
    const { method, url = '', headers } = request;
    if ((method !== 'GET' && method !== 'HEAD') || !hasPath(url, TARGET_STATE_PATH)) return false;
    try {
      const poll = parsePoll(url, headers['user-agent']);
      poll.keyId = this.gate.admitPoll(poll, headers);
      this.answer(poll, response);
    } catch (error) {
      refuse(response, error);
    }
    return true;
  };

  private answer(poll: ParsedPoll, response: ServerResponse): void {
    if (this.replica.standing() !== 'current') {
      this.replica.check();
      // An edge that may have missed a pause offers nothing.
      return noContent(response);
    }

    const offered: Firmware[] = [];
    let isHeld = false;
    for (const slot of poll.slotNames) {
      const resolution = this.replica.targets.resolve(poll.hardware, poll.deviceid, slot, installedVersion(poll, slot));
      if (resolution.outcome === 'offer') offered.push(resolution.firmware);
      if (resolution.outcome === 'hold') isHeld = true;
    }
    this.recorder.record(poll, offered);
    if (offered.length === 0) return isHeld ? noContent(response) : refuse(response, NO_TARGET);

    const entries = offered.map((firmware) => this.offers.ready(firmware));
    if (entries.every((entry) => entry !== undefined)) return offer(response, entries);
    Promise.all(offered.map((firmware) => this.offers.renew(firmware))).then(
      (renewed) => offer(response, renewed),
      (error: unknown) => refuse(response, error),
    );
  }
}

// A cached answer would outlive a pause, so each is sent with no-store.

function offer(response: ServerResponse, entries: string[]): void {
  // Versions and URLs are ASCII, so the length in characters is the length in bytes.
  const body = `{"slots":[${entries.join(',')}]}`;
  response.writeHead(200, [
    'content-type',
    'application/json',
    'content-length',
    `${body.length}`,
    'cache-control',
    'no-store',
  ]);
  response.end(body, 'latin1');
}
