import { createContext, use, useEffect, useState, useSyncExternalStore, type ReactNode } from 'react';
import { call, PATIENCE_MS } from '../api/client.ts';
import { queryClient, SELDOM, useApi } from '../api/queries.ts';
import type { Identity } from '../api/resources.ts';
import { Loaded } from '../design/loaded.tsx';
import { allows, type Permission, type Place } from './permissions.ts';
import { SignInPage } from './sign-in.page.tsx';
import { currentTicket, forgetAllTickets, sharedTicket, watchTicket } from './ticket.ts';

const Session = createContext<Identity | undefined>(undefined);

/** Shows its children to someone who is signed in, and the sign-in form, at the same address, to anyone else. */
export function SessionGate({ refusal, children }: { refusal?: string; children: ReactNode }): ReactNode {
  const ticket = useSyncExternalStore(watchTicket, currentTicket);
  const [hadTicket, setHadTicket] = useState(false);
  if (ticket && !hadTicket) setHadTicket(true);

  useEffect(() => {
    let owner = currentTicket();
    return watchTicket(() => {
      // The next person must not see what the last one fetched.
      if (currentTicket() !== owner) queryClient.clear();
      owner = currentTicket();
    });
  }, []);

  if (!ticket) return <SignInPage refusal={hadTicket ? undefined : refusal} hasEnded={hadTicket} />;
  return <Identified key={ticket}>{children}</Identified>;
}

function Identified({ children }: { children: ReactNode }): ReactNode {
  const identity = useApi('/v2/auth/whoami', {}, SELDOM);
  if (identity.data) return <Session value={identity.data}>{children}</Session>;
  return (
    <main className="doorstep">
      <Loaded query={identity}>{() => null}</Loaded>
    </main>
  );
}

export function useIdentity(): Identity {
  return use(Session) as Identity;
}

export function useMay(): (permission: Permission, place?: Place) => boolean {
  const { grants } = useIdentity();
  return (permission, place = {}) => allows(grants, permission, place);
}

export async function signOut(): Promise<void> {
  const [ticket, signal] = [sharedTicket(), AbortSignal.timeout(PATIENCE_MS)];
  // The browser forgets the ticket even if Pawl can't be told.
  if (ticket) await call('post', '/v2/auth/logout', {}, { ticket, signal }).catch(() => undefined);
  forgetAllTickets();
}
