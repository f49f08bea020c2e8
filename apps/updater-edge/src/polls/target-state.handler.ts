import type { IncomingMessage, ServerResponse } from 'node:http';
import { Problem, TARGET_STATE_PATH } from '@pawl/api';
import { Answer, hasPath, NO_CONTENT, OVERLOADED, type Backlog, type Replica } from '@pawl/edge-kit';
import { INSTALLED_HEADER, SIGNATURE_HEADER } from '@pawl/protocol';
import type { Firmware } from '@pawl/rules';
import type { Metrics } from '@pawl/runtime';
import type { DeviceGate } from '../device-gate.ts';
import type { Offers } from './offers.ts';
import type { PollRecorder } from './poll-recorder.ts';
import { parsePoll, type ParsedPoll } from './poll.ts';

const NO_TARGET = Answer.refusal(
  new Problem('no-target', 'No rollout reaches this device in any of these slots. Keep what is installed.'),
);

const REFUSALS = { 400: 'malformed', 401: 'unauthorized', 403: 'blocked', 500: 'error', 503: 'starting' } as const;
const OUTCOMES = ['offer', 'hold', 'no_target', 'stale', 'shed', ...Object.values(REFUSALS)] as const;

/** A proxy's connection leaves the poll lane with its first report. Once it has only polls again, a new one is quicker. */
const POLLS_BEFORE_RECONNECT = 16;

/** `GET /firmware/1.x/target_state`. It is nearly all of the edge's traffic, and touches no database, bus or disk. */
export class TargetStateHandler {
  private readonly counts: Record<(typeof OUTCOMES)[number], number>;
  private readonly pollsInARow = new WeakMap<object, number>();

  constructor(
    private readonly replica: Replica,
    private readonly offers: Offers,
    private readonly recorder: PollRecorder,
    private readonly gate: DeviceGate,
    private readonly backlog: Backlog,
    metrics: Metrics,
  ) {
    this.counts = metrics.counts('pawl_polls_total', 'Polls, by what they were told', OUTCOMES);
  }

  readonly intercept = (request: IncomingMessage, response: ServerResponse): boolean => {
    const { method, url = '', headers, socket } = request;
    const isPoll = (method === 'GET' || method === 'HEAD') && hasPath(url, TARGET_STATE_PATH);
    const inARow = isPoll ? (this.pollsInARow.get(socket) ?? 0) + 1 : 0;
    this.pollsInARow.set(socket, inARow);
    if (!isPoll) return false;
    if (inARow === POLLS_BEFORE_RECONNECT) response.setHeader('connection', 'close');

    const userAgent = (headers[INSTALLED_HEADER] as string | undefined) ?? headers['user-agent'];
    const answer = this.answer(url, userAgent, headers[SIGNATURE_HEADER] as string | undefined);
    if (answer instanceof Answer) answer.send(response);
    else void answer.then((made) => made.send(response));
    return true;
  };

  /** It never fails. It is a promise only when links must be signed first. */
  answer(url: string, userAgent: string | undefined, signature: string | undefined): Answer | Promise<Answer> {
    if (!this.backlog.admits()) {
      this.counts.shed++;
      return OVERLOADED;
    }
    try {
      const poll = parsePoll(url, userAgent);
      poll.keyId = this.gate.admitPoll(poll, signature);
      return this.decide(poll);
    } catch (error) {
      return this.refusal(error);
    }
  }

  private decide(poll: ParsedPoll): Answer | Promise<Answer> {
    const isAhead = poll.asked.some(({ slot, installed }) =>
      this.replica.mayHaveMissed(poll.hardware, slot, installed),
    );
    if (isAhead || this.replica.standing() !== 'current') {
      this.replica.check();
      // An edge that may have missed a pause, or the version that the device runs, offers nothing.
      this.counts.stale++;
      return NO_CONTENT;
    }

    const offered: Firmware[] = [];
    let isHeld = false;
    for (const { slot, installed } of poll.asked) {
      const resolution = this.replica.targets.resolve(poll.hardware, poll.deviceid, slot, installed, poll);
      if (resolution.outcome === 'offer') offered.push(resolution.firmware);
      if (resolution.outcome === 'hold') isHeld = true;
    }
    const now = Date.now();
    this.recorder.record(poll, offered, now);
    if (offered.length === 0) {
      this.counts[isHeld ? 'hold' : 'no_target']++;
      return isHeld ? NO_CONTENT : NO_TARGET;
    }
    this.counts.offer++;
    return this.offers.ready(offered, now) ?? this.offers.make(offered).catch((error: unknown) => this.refusal(error));
  }

  private refusal(error: unknown): Answer {
    const answer = Answer.refusal(error);
    this.counts[REFUSALS[answer.status as keyof typeof REFUSALS]]++;
    return answer;
  }
}
