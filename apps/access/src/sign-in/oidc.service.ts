import { Injectable } from '@nestjs/common';
import { Problem, type Routes, type Session, type SignInMethods } from '@pawl/api';
import { Tickets, type Call } from '@pawl/storage-server';

@Injectable()
export class OidcService {
  constructor(private readonly tickets: Tickets) {}

  async methods(): Promise<SignInMethods> {
    const authorization_url = await this.tickets.provider?.authorizationUrl();
    return authorization_url ? { oidc: { authorization_url } } : {};
  }

  async signIn({ body }: Call<Routes['oidcLogin']>): Promise<Session> {
    const { provider } = this.tickets;
    if (!provider) throw new Problem('unauthorized', 'This Pawl has no identity provider. Set PAWL_OIDC_ISSUER.');
    const idToken = await provider.redeem(body);
    const { user, ticket } = await provider.identify(idToken);
    return { ticket: idToken, user, expires_at: Number(ticket.expiresAt) };
  }
}
