import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

const NAT64 = ipaddr.parseCIDR('64:ff9b::/96');
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

const KINDS: Partial<Record<string, string>> = {
  loopback: 'a loopback address',
  private: 'a private address',
  uniqueLocal: 'a private address',
  carrierGradeNat: 'a private address',
  linkLocal: 'a link-local address',
};

/**
 * Why a webhook may not connect to an IP address, such as "a private address", or nothing if it may.
 * Otherwise whoever adds a webhook could reach what only this server can, such as a cloud's metadata service.
 */
export function addressFault(text: string, allowedRanges: readonly string[]): string | undefined {
  const address = destinationOf(ipaddr.parse(text));
  if (isPublic(address) || allowedRanges.some((range) => isIn(address, ipaddr.parseCIDR(range)))) return undefined;
  return KINDS[address.range()] ?? 'a reserved address';
}

/** An IPv4-mapped or NAT64 address leads to the IPv4 address at its end. Tunnels such as 6to4 are never public. */
function destinationOf(address: Address): Address {
  const leadsToIpv4 = address.range() === 'ipv4Mapped' || isIn(address, NAT64);
  return leadsToIpv4 ? ipaddr.fromByteArray(address.toByteArray().slice(-4)) : address;
}

function isPublic(address: Address): boolean {
  return address.range() === 'unicast' && (address.kind() === 'ipv4' || isIn(address, GLOBAL_IPV6));
}

function isIn(address: Address, range: [Address, number]): boolean {
  return address.kind() === range[0].kind() && address.match(range);
}
