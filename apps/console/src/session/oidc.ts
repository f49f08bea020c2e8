import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { call } from '../api/client.ts';
import { ROOT } from '../shell/root.ts';
import type { Session } from './ticket.ts';

export const RETURN_PATH = '/sign-in';
const RETURN_URL = location.origin + ROOT + RETURN_PATH;
const KEY = 'pawl.oidc';

interface Departure {
  state: string;
  verifier: string;
  /** The view that was asked for. */
  destination: string;
}

export function leaveForProvider(authorizationUrl: string): void {
  const departure: Departure = {
    state: bytesToHex(randomBytes(16)),
    verifier: bytesToHex(randomBytes(32)),
    destination: location.href,
  };
  sessionStorage.setItem(KEY, JSON.stringify(departure));

  const url = new URL(authorizationUrl);
  url.searchParams.set('redirect_uri', RETURN_URL);
  url.searchParams.set('state', departure.state);
  url.searchParams.set('code_challenge', challengeOf(departure.verifier));
  url.searchParams.set('code_challenge_method', 'S256');
  location.assign(url);
}

/** Trades the provider's answer for a ticket, if this very tab asked for it. */
export async function returnFromProvider(answer: URLSearchParams): Promise<Session> {
  const departure = JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Departure | null;
  sessionStorage.removeItem(KEY);
  const isOurs = departure !== null && departure.state === answer.get('state');
  history.replaceState(null, '', isOurs ? departure.destination : `${ROOT}/`);
  if (!isOurs) throw new Error('That sign-in did not begin in this tab. Start it again.');

  const code = answer.get('code');
  if (!code)
    throw new Error(`Your provider refused: ${answer.get('error_description') ?? String(answer.get('error'))}`);
  const body = {
    code,
    code_verifier: departure.verifier,
    redirect_uri: RETURN_URL,
    start_login: true,
  };
  return call('post', '/v2/auth/oidc', {}, { body, ticket: '' });
}

/** Not by Web Crypto, which a page on plain HTTP doesn't get. */
function challengeOf(verifier: string): string {
  const base64 = btoa(String.fromCharCode(...sha256(utf8ToBytes(verifier))));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
