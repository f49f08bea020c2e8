import { call } from '../api/client.ts';
import { ROOT } from '../shell/root.ts';
import { RETURN_PATH, returnFromProvider } from './oidc.ts';
import { keepSession, type Session } from './ticket.ts';

/** Uses the code that the page's address may bring, and takes it out of the address. Returns why that failed. */
export async function signInFromAddress(): Promise<string | undefined> {
  const linkCode = new URLSearchParams(location.hash.slice(1)).get('code');
  const query = new URLSearchParams(location.search);
  try {
    if (linkCode) keepSession(await redeem(linkCode));
    else if (location.pathname === ROOT + RETURN_PATH && query.size > 0) keepSession(await returnFromProvider(query));
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function redeem(code: string): Promise<Session> {
  history.replaceState(null, '', location.pathname + location.search);
  // Without the present ticket, so that opening a used link again signs nobody out.
  return call('post', '/v2/auth/redeem', {}, { body: { code }, ticket: '' });
}
