import { addressFault } from './address-rule.ts';

it.each(['8.8.8.8', '172.32.0.1', '100.128.0.1', '2606:4700::1111', '::ffff:8.8.8.8', '64:ff9b::808:808'])(
  'permits the public address %s',
  (address) => expect(addressFault(address, [])).toBeUndefined(),
);

it.each(
  Object.entries({
    loopback: ['127.0.0.1', '127.255.0.9', '::1', '::ffff:127.0.0.1', '::ffff:7f00:1', '64:ff9b::7f00:1'],
    private: [
      '10.0.0.1',
      '172.31.255.255',
      '192.168.1.1',
      '100.64.0.1',
      'fd00::1',
      '::ffff:10.0.0.1',
      '64:ff9b::a00:1',
    ],
    'link-local': ['169.254.0.1', 'fe80::1', 'fe80::1%eth0', '::ffff:169.254.0.1', '64:ff9b::a9fe:1'],
    reserved: [
      ...['0.0.0.0', '0.1.2.3', '::', '::ffff:0.0.0.0', '255.255.255.255', '224.0.0.1', 'ff02::1', '192.0.0.1'],
      ...['198.18.0.1', '240.0.0.1', 'fec0::1', '2001:db8::1'],
      // 6to4, Teredo, local NAT64, SIIT and IPv4-compatible.
      ...['2002:7f00:1::', '2002:808:808::', '2001::1', '64:ff9b:1::808:808', '::ffff:0:7f00:1', '::7f00:1'],
    ],
  }).flatMap(([kind, addresses]) => addresses.map((address) => [address, kind])),
)('refuses %s as %s', (address, kind) => expect(addressFault(address, [])).toBe(`a ${kind} address`));

it('permits a listed range, however its addresses are spelt, and nothing beside it', () => {
  const permits = (address) => !addressFault(address, ['10.1.0.0/16', 'fd00::/8']);
  expect(['10.1.255.255', '::ffff:10.1.0.1', 'fd12::1'].map(permits)).toEqual([true, true, true]);
  expect(['10.2.0.0', '::ffff:10.2.0.0', 'fc00::1', '127.0.0.1'].map(permits)).toEqual([false, false, false, false]);
});

it('opens no IPv4 address by an IPv6 range', () => {
  expect(addressFault('::ffff:127.0.0.1', ['::/0'])).toBe('a loopback address');
});
