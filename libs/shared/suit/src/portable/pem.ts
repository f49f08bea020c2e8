// No message here quotes its input, which may be a private key.
import { SuitError } from '../suit-error.ts';

export const MAKE_ONE = 'Make a pair with: pawl suit keygen';

export function privateBlock(pem: string): string {
  if (/BEGIN ENCRYPTED|Proc-Type: *4,ENCRYPTED/.test(pem)) {
    throw badKey('This key is encrypted. Decrypt it for the signing with: openssl pkey -in FILE');
  }
  if (pem.includes('PUBLIC KEY') && !pem.includes('PRIVATE KEY')) {
    throw badKey('This is a public key, and signing needs the private one.');
  }
  return onlyBlock(pem, /^(EC |RSA )?PRIVATE KEY$/, 'PRIVATE KEY');
}

/** Mends what pasting does to a key: indentation, blank lines, and line breaks that became spaces. */
export function onlyBlock(pem: string, labels: RegExp, wanted: string): string {
  if (/BEGIN OPENSSH|^\s*(ssh|ecdsa)-\S+ AAAA/.test(pem)) throw badKey(`This is an ssh key, not PEM. ${MAKE_ONE}`);
  const blocks = [...pem.matchAll(/-----BEGIN ([A-Z ]{1,40})-----([^-]*)-----END \1-----/g)];
  const [block, ...others] = blocks.filter(([, label = '']) => labels.test(label));
  if (!block) throw badKey(`There is no whole key here, from "BEGIN ${wanted}" to "END ${wanted}". ${MAKE_ONE}`);
  if (others.length > 0) throw badKey('There are several keys here. Give each a file of its own.');
  const [, label = '', body = ''] = block;
  const lines = body.replace(/\s/g, '').match(/.{1,64}/g) ?? [];
  return [`-----BEGIN ${label}-----`, ...lines, `-----END ${label}-----`].join('\n');
}

export function badKey(message: string): SuitError {
  return new SuitError('bad-key', message);
}
