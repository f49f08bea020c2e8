import { Problem } from '@pawl/api';
import { Answer } from './answer.ts';

/** At some tens of microseconds each, the last of these has waited some tens of milliseconds. */
const MAX_BACKLOG = 1000;
/** So that clients which ignore Retry-After can't use up the whole edge on refusals. */
const SERVED_ANYWAY = 4;

export const OVERLOADED = Answer.refusal(
  new Problem('overloaded', 'The edge has more requests than it can answer. Come back later.'),
);

/**
 * One turn of the event loop reads every request that is waiting, so a turn's count is the length of the queue.
 * Unlike a measure of delay, it doesn't mistake a pause of the process for a crowd.
 */
export class Backlog {
  private inThisTurn = 0;
  private readonly endTurn = (): void => void (this.inThisTurn = 0);

  admits(): boolean {
    if (this.inThisTurn++ === 0) setImmediate(this.endTurn);
    return this.inThisTurn <= MAX_BACKLOG || this.inThisTurn % SERVED_ANYWAY === 0;
  }
}
