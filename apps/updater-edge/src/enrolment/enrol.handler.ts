import { hash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseBody, parseQueryString, Problem } from '@pawl/api';
import { Answer, hasPath, OVERLOADED, type Backlog, type Replica } from '@pawl/edge-kit';
import type { LoggedEvent } from '@pawl/events';
import { claimInquiry, type Bus, type ClaimAnswer, type ClaimRequest } from '@pawl/jetstream';
import { ENROL_PATH, enrolBody, type FleetKeys } from '@pawl/protocol';
import { decodeJson, readBytes, Warnings, type Metrics } from '@pawl/runtime';
import { describeError } from '@pawl/text';
import { deviceIn } from '../polls/poll.ts';
import { ClaimQuota } from './claim-quota.ts';
import { REFUSALS } from './refusals.ts';

const MAX_BODY_BYTES = 1024;
const OUTCOMES = ['enrolled', 'repeated', 'refused', 'limited', 'unavailable'] as const;

/** `POST /firmware/1.x/enrol`. It remembers the tokens, and nothing of any device. */
export class EnrolHandler {
  /** By digest. Those that have ended stay, since a device may repeat a claim that it made with one. */
  private readonly tokens = new Map<string, { enrolment_id: string; hardware: string; quota: ClaimQuota }>();
  private readonly warnings = new Warnings('updater-edge');
  private readonly counts: Record<(typeof OUTCOMES)[number], number>;

  constructor(
    private readonly replica: Replica,
    private readonly bus: Bus,
    private readonly keys: FleetKeys,
    private readonly backlog: Backlog,
    metrics: Metrics,
  ) {
    this.counts = metrics.counts('pawl_enrolments_total', 'Requests to the enrolment route', [...OUTCOMES]);
  }

  apply({ type, data }: LoggedEvent): void {
    if (type !== 'enrolment.created') return;
    this.tokens.set(data.digest, { enrolment_id: data.enrolment_id, hardware: data.hardware, quota: new ClaimQuota() });
  }

  readonly intercept = (request: IncomingMessage, response: ServerResponse): boolean => {
    if (request.method !== 'POST' || !hasPath(request.url ?? '', ENROL_PATH)) return false;
    void this.answer(request).then((answer) => {
      if (answer.status === 429) this.counts.limited++;
      else if (answer.status !== 200) this.counts[answer.status < 500 ? 'refused' : 'unavailable']++;
      request.resume();
      answer.send(response);
    });
    return true;
  };

  private async answer(request: IncomingMessage): Promise<Answer> {
    if (!this.backlog.admits()) return OVERLOADED;
    try {
      const key = await this.enrol(await this.admit(request));
      return new Answer(200, { 'content-type': 'application/json' }, JSON.stringify({ key }));
    } catch (error) {
      return Answer.refusal(error);
    }
  }

  /** A wrong token gets no further than this, so it costs the right ones none of their quota. */
  private async admit(request: IncomingMessage): Promise<ClaimRequest> {
    const { hardware, deviceid } = deviceIn(parseQueryString(request.url ?? ''));
    const { token, claim } = parseBody(enrolBody, decodeJson(await readBytes(request, MAX_BODY_BYTES)));
    const known = this.tokens.get(hash('sha256', token));
    if (!known && this.replica.standing() !== 'current')
      throw new Problem('unavailable', 'The edge is behind the log. Try again.');
    if (!known) throw REFUSALS.unknown;
    if (known.hardware !== hardware) throw REFUSALS['other-hardware'];
    if (this.replica.targets.isBlocked(hardware, deviceid)) throw REFUSALS.blocked;
    if (!known.quota.take(performance.now())) throw REFUSALS['too-fast'];
    return { hardware, deviceid, enrolment_id: known.enrolment_id, digest: hash('sha256', claim) };
  }

  private async enrol(claim: ClaimRequest): Promise<string> {
    const answer = await this.ask(claim);
    if ('refusal' in answer) throw REFUSALS[answer.refusal];
    const key = this.keys.find(answer.key_id) ?? this.keys.reload().find(answer.key_id);
    if (!key)
      throw new Problem('unavailable', `This edge lacks the fleet key ${answer.key_id}. Every service needs it.`);
    this.counts[answer.isRepeat ? 'repeated' : 'enrolled']++;
    return key.deviceKey(claim.hardware, claim.deviceid);
  }

  private async ask(claim: ClaimRequest): Promise<ClaimAnswer> {
    try {
      return await claimInquiry.ask(this.bus, claim);
    } catch (error) {
      this.warnings.warn(describeError(error));
      throw new Problem('unavailable', "The claim can't be checked now. The edge's log has the cause. Try again.");
    }
  }
}
