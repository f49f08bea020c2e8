import { Problem } from '@pawl/api';
import type { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { directoryOf, FIRST_ADMIN, hasLostItsKey, loginOf, rightsOf, tokenStatus, type Directory } from '@pawl/rules';
import type { Caller, Identity } from './caller.ts';
import type { IdentityProvider } from './identity-provider.ts';
import { idOf, isSameSecret, tokenDigest, type AdminToken } from './secrets.ts';

const JWT = /^eyJ[\w-]+\.[\w-]+\.[\w-]*$/;

/** A token or login that the log knows, and why it no longer counts, if it doesn't. */
interface Issued {
  identity: Identity;
  digest: string;
  fault: string | undefined;
}

/** Says who holds a ticket. Each request asks the log, so a revocation holds everywhere once it is acknowledged. */
export class Tickets {
  private known = { version: 0, directory: directoryOf([]) };

  constructor(
    private readonly log: EventLog,
    readonly adminToken: AdminToken,
    readonly provider: IdentityProvider | undefined,
  ) {}

  async callerOf(ticket: string): Promise<Caller> {
    const directory = await this.directory();
    const identity = await this.identify(ticket, directory);
    // Lost events may have revoked this caller. The admin token is let through, to look at what is left.
    if (identity.ticket.kind !== 'admin-token') await this.log.requireWhole('memory');
    return { ...identity, rights: rightsOf(directory, identity.user, identity.groups) };
  }

  async directory(): Promise<Directory> {
    const { known } = this;
    if ((await this.log.versionOf(['stream', streams.access()])) === known.version) return known.directory;
    const history = await this.log.stream(streams.access());
    this.known = { version: history.at(-1)?.position ?? 0, directory: directoryOf(history) };
    return this.known.directory;
  }

  /** Who holds the token or login of that id, while it counts. */
  async holderOf(id: string): Promise<Identity | undefined> {
    const issued = await this.issued(id, await this.directory());
    return issued?.fault ? undefined : issued?.identity;
  }

  private async identify(ticket: string, directory: Directory): Promise<Identity> {
    if (this.adminToken.matches(ticket)) return { user: FIRST_ADMIN, groups: [], ticket: { kind: 'admin-token' } };
    if (this.provider && JWT.test(ticket)) return this.provider.identify(ticket);

    const id = idOf(ticket);
    const issued = id === undefined ? undefined : await this.issued(id, directory);
    const digest =
      issued?.identity.ticket.kind === 'token' ? tokenDigest(ticket) : this.adminToken.seal('login', ticket);
    if (!issued || !isSameSecret(issued.digest, digest)) {
      throw new Problem('unauthorized', "The ticket is not valid. Check that the token is this instance's.");
    }
    if (issued.fault) throw new Problem('unauthorized', issued.fault);
    return issued.identity;
  }

  private async issued(id: string, directory: Directory): Promise<Issued | undefined> {
    const token = directory.tokens.find(({ token_id }) => token_id === id);
    if (token) {
      const status = tokenStatus(token, Date.now());
      return {
        identity: { user: token.user, groups: [], ticket: { kind: 'token', id, expiresAt: token.expires_at } },
        digest: token.digest,
        fault: status === 'active' ? undefined : `Token ${id} is ${status}. Ask an admin for a new one.`,
      };
    }

    const login = loginOf(await this.log.stream(streams.login(id)));
    if (!login) return undefined;
    const { user, method, parent_id, expires_at, digest, ended } = login;
    const hasEnded = ended || hasLostItsKey(directory, login) || (parent_id && !(await this.holderOf(parent_id)));
    const state = Date.now() >= expires_at ? 'expired' : hasEnded && 'ended';
    return {
      identity: { user, groups: [], ticket: { kind: method, id, expiresAt: expires_at } },
      digest,
      fault: state ? `This login has ${state}. Sign in again.` : undefined,
    };
  }
}
