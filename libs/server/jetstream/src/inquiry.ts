import { headers, RequestError, type Msg, type MsgHdrs, type Subscription } from '@nats-io/transport-node';
import { Warnings } from '@pawl/runtime';
import { describeError } from '@pawl/text';
import { REQUEST_TIMEOUT_MS, type Bus } from './bus.ts';

/**
 * On a question, this header says that the asker can tell a failure from an answer: one of the first release can't, and
 * gets silence. On a reply, it says that the body is the cause of a failure.
 */
const FAILURE = 'Pawl-Failure';
const LONGEST_CAUSE = 500;

/** The question was heard, and the replica that took it could not answer. */
export class AnswerFailed extends Error {}

/** A question that one service asks another. Any replica answers, and one that can't says why. */
export class Inquiry<Question, Answer> {
  readonly subject: string;

  /** `unanswered` says what it means if nobody does. */
  constructor(
    name: string,
    private readonly unanswered: string,
    private readonly timeout = REQUEST_TIMEOUT_MS,
  ) {
    this.subject = `pawl.internal.${name}`;
  }

  answer(bus: Bus, find: (question: Question) => Promise<Answer>): Subscription {
    const warnings = new Warnings('inquiry');
    const respond = async (request: Msg): Promise<void> => {
      try {
        request.respond(JSON.stringify(await find(request.json<Question>())));
      } catch (error) {
        if (bus.isClosed()) return;
        const cause = describeError(error).slice(0, LONGEST_CAUSE);
        warnings.warn(`Can't answer on ${this.subject}: ${cause}`);
        if (request.headers?.has(FAILURE)) request.respond(cause, { headers: failureHeader() });
      }
    };
    return bus.subscribe(this.subject, {
      queue: 'pawl',
      callback: (refusal, request) => {
        // `logTrouble` tells of a refusal. What a JetStream consumer delivers here keeps its own subject.
        if (!refusal && request.subject === this.subject) respond(request).catch(() => undefined);
      },
    });
  }

  async ask(bus: Bus, question: Question): Promise<Answer> {
    try {
      const options = { timeout: this.timeout, headers: failureHeader() };
      const reply = await bus.request(this.subject, JSON.stringify(question), options);
      if (reply.headers?.has(FAILURE)) throw new AnswerFailed(`the service that was asked failed: ${reply.string()}`);
      return reply.json<Answer>();
    } catch (error) {
      const isUnheard = error instanceof RequestError && error.isNoResponders();
      const unheard = `NATS is up, but no such service runs, or its NATS user may not subscribe to ${this.subject}`;
      // eslint-disable-next-line preserve-caught-error -- "no responders" would add nothing
      throw new Error(this.unanswered, { cause: isUnheard ? new Error(unheard) : error });
    }
  }
}

function failureHeader(): MsgHdrs {
  const header = headers();
  header.set(FAILURE, '1');
  return header;
}
