import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { addAbortListener } from 'node:events';
import { Refusal } from '@pawl/rules';
import { errorCode } from '@pawl/text';
import { addressFault } from './address-rule.ts';

/** The addresses of a URL's host that the rule permits. It throws if there is none. */
export async function permittedAddresses(
  url: URL,
  allowedRanges: readonly string[],
  signal: AbortSignal,
): Promise<LookupAddress[]> {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const found = await resolve(host, signal);
  const permitted = found.filter(({ address }) => !addressFault(address, allowedRanges));
  if (permitted.length > 0) return permitted;

  const { address } = found[0] as LookupAddress;
  const subject = address === host ? `${host} is` : `${host} resolves to ${address},`;
  throw new Refusal(
    'address-refused',
    `${subject} ${String(addressFault(address, allowedRanges))}. To send webhooks there, list its range in PAWL_WEBHOOK_ALLOW on the server.`,
  );
}

function resolve(host: string, signal: AbortSignal): Promise<LookupAddress[]> {
  return new Promise((found, reject) => {
    const fail = (why: string): void => reject(new Refusal('address-refused', `Can't resolve ${host}: ${why}.`));
    // A lookup can't be cancelled, only left behind.
    const listener = addAbortListener(signal, () => fail('DNS gave no answer in time'));
    void lookup(host, { all: true })
      .then(found, (error: unknown) => fail(String(errorCode(error))))
      .finally(() => listener[Symbol.dispose]());
  });
}
