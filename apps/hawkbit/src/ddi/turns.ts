import { Problem } from '@pawl/api';

/** Well under the pool's size, so that no crowd of devices keeps a pause from the database. */
const AT_ONCE = 4;
const MAX_WAITING = 1000;

/** Lets a few requests at a time use Postgres. */
export class Turns {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  async take<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.waiting.length >= MAX_WAITING)
      throw new Problem('overloaded', 'More devices are waiting than the database can serve. Come back later.');
    if (this.running < AT_ONCE) this.running++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }
}
