import type { Subscription } from '@nats-io/transport-node';
import { REQUEST_TIMEOUT_MS, type Bus } from './bus.ts';

/** A question that one service asks another. Any replica answers, and one that can't stays silent. */
export class Inquiry<Question, Answer> {
  private readonly subject: string;

  /** `unanswered` says what it means if nobody does. */
  constructor(
    name: string,
    private readonly unanswered: string,
    private readonly timeout = REQUEST_TIMEOUT_MS,
  ) {
    this.subject = `pawl.internal.${name}`;
  }

  answer(bus: Bus, find: (question: Question) => Promise<Answer>): Subscription {
    return bus.subscribe(this.subject, {
      queue: 'pawl',
      callback: (_error, request) => {
        Promise.try(() => find(request.json<Question>()))
          .then((answer) => request.respond(JSON.stringify(answer)))
          .catch(() => undefined);
      },
    });
  }

  async ask(bus: Bus, question: Question): Promise<Answer> {
    try {
      return (await bus.request(this.subject, JSON.stringify(question), { timeout: this.timeout })).json<Answer>();
    } catch (cause) {
      throw new Error(this.unanswered, { cause });
    }
  }
}
