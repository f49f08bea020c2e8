import { Injectable } from '@nestjs/common';
import { Problem, type Routes, type SshKey, type Token } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import * as rules from '@pawl/rules';
import { newId, newTicket, tokenDigest, Tickets, type Call, type Caller } from '@pawl/service-kit';
import { parseSshKey, SshError, type SshPublicKey } from '@pawl/ssh-signature';
import { circumstancesOf } from './circumstances.ts';
import { readDirectory } from './read-directory.ts';

/** Only an admin of everything makes credentials, or a stolen ticket could give itself a longer life. */
@Injectable()
export class CredentialService {
  constructor(
    private readonly log: EventLog,
    private readonly tickets: Tickets,
  ) {}

  async createToken({ actor, query: { user, name, lifetime_ms } }: Call<Routes['createToken']>): Promise<Token> {
    const token_id = newId();
    const token = newTicket(token_id);
    const data = { token_id, user, name, digest: tokenDigest(token), expires_at: Date.now() + lifetime_ms };
    const [created] = await this.log.execute(actor, () => [{ type: 'token.created', data }]);
    const { token_id: id } = created?.data as typeof data;
    return { ...((await this.findToken(id)) as Token), ...(id === token_id && { token }) };
  }

  async listTokens(call: Call<Routes['listTokens']>): Promise<Token[]> {
    return ownedBy(await this.tokens(), ownerFor(call), call.query.user);
  }

  async revokeToken(call: Call<Routes['revokeToken']>): Promise<Token | undefined> {
    const { id } = call.query;
    await this.log.execute(call.actor, async (facts) =>
      rules.revokeToken(await readDirectory(facts), id, ownerFor(call), circumstancesOf(this.tickets)),
    );
    return this.findToken(id);
  }

  async addSshKey({ actor, query: { user }, body }: Call<Routes['addSshKey']>): Promise<SshKey | undefined> {
    const key = readSshKey(body.public_key);
    const [added] = await this.log.execute(actor, async (facts) =>
      rules.addSshKey(await readDirectory(facts), { user, ...key }),
    );
    if (added) return { user, ...key, created_at: Date.parse(added.time), created_by: actor };
    return (await readDirectory(this.log)).keys.find(({ fingerprint }) => fingerprint === key.fingerprint);
  }

  async listSshKeys(call: Call<Routes['listSshKeys']>): Promise<SshKey[]> {
    return ownedBy((await readDirectory(this.log)).keys, ownerFor(call), call.query.user);
  }

  async removeSshKey(call: Call<Routes['removeSshKey']>): Promise<void> {
    await this.log.execute(call.actor, async (facts) =>
      rules.removeSshKey(
        await readDirectory(facts),
        call.query.fingerprint,
        ownerFor(call),
        circumstancesOf(this.tickets),
      ),
    );
  }

  private async findToken(id: string): Promise<Token | undefined> {
    return (await this.tokens()).find((token) => token.id === id);
  }

  private async tokens(): Promise<Token[]> {
    const { tokens } = await readDirectory(this.log);
    return tokens.map((token) => ({ ...token, id: token.token_id, status: rules.tokenStatus(token, Date.now()) }));
  }
}

/** Whose credentials a caller is kept to. An admin of everything is kept to nobody's. */
function ownerFor({ user, rights }: Caller): string | undefined {
  return rights.allow('administer') ? undefined : user;
}

function ownedBy<Credential extends { user: string }>(
  all: Credential[],
  ...owners: (string | undefined)[]
): Credential[] {
  return all.filter(({ user }) => owners.every((owner) => (owner ?? user) === user));
}

function readSshKey(text: string): SshPublicKey {
  try {
    return parseSshKey(text);
  } catch (error) {
    throw error instanceof SshError ? new Problem('bad-body', `The key ${error.message}.`) : error;
  }
}
