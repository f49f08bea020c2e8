import { hash, timingSafeEqual } from 'node:crypto';
import { Tickets, type Caller } from './tickets.ts';

const ADMIN: Caller = { name: 'admin', may: () => true };

export class AdminToken extends Tickets {
  private readonly digest: Buffer;

  constructor(token: string) {
    super();
    this.digest = hash('sha256', token, 'buffer');
  }

  callerOf(ticket: string): Caller | undefined {
    return timingSafeEqual(this.digest, hash('sha256', ticket, 'buffer')) ? ADMIN : undefined;
  }
}
